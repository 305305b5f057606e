using System.Text.RegularExpressions;
using AngleSharp.Dom;
using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Sources.Pages;

/// <summary>An item's date.</summary>
/// <param name="Label">The node that shows the date and little else, if there is one.</param>
internal sealed record EntryDate(DateTimeOffset Time, INode? Label);

/// <summary>Finds the date of an item among its other text.</summary>
internal static partial class EntryDates
{
    // A date in a longer text is one that the text speaks of.
    private const int MaxDatelineLength = 100;
    private const int MaxLabelLength = 32;

    private const string Year = "(19|20)[0-9]{2}";
    private const string Number = "[0-9]{1,2}";
    private const string Day = $@"{Number}(st|nd|rd|th|er|\.)?";
    private const string Month = @"\p{L}{3,12}\.?";
    private const string YearFirst = $@"{Year}\s?[-/.年년]\s?{Number}\s?[-/.月월]\s?{Number}";
    private const string YearLast = $@"{Number}[-/.]\s?{Number}[-/.]\s?{Year}";
    private const string DayFirst = $@"{Day}[\s-](de\s|of\s)?{Month},?[\s-](de\s)?{Year}";
    private const string MonthFirst = $@"{Month}\s{Day},?\s{Year}";
    private const string TimeOfDay = $@"(,?\s(at\s)?{Number}:[0-9]{{2}}(\s?[ap]m\b)?)?";

    private static readonly string[] DateAttributes = ["datetime", "content", "data-date", "title"];

    /// <summary>The date that an element gives, by an attribute or its text.</summary>
    public static EntryDate? Of(IElement? element)
    {
        if (element is null)
        {
            return null;
        }

        var text = ShownText.Of(element);
        var stated = DateAttributes.Select(name => FeedDate.Parse(element.GetAttribute(name)));
        var time = stated.FirstOrDefault(date => date is not null) ?? FindIn(text) ?? FeedDate.Parse(text);
        var label = text?.Length > MaxLabelLength ? null : element;
        return time is null ? null : new EntryDate(time.Value, label);
    }

    /// <summary>The date that is marked up as one, else the first in a short text, else that in the link.</summary>
    public static EntryDate? Find(IReadOnlyList<IElement> elements, Uri? link, IElement title)
    {
        // A link may hold a title and a date side by side, so only the greater part of it is surely the title.
        var titleLength = ShownText.Of(title)?.Length;
        bool IsTitle(IText text) => text.IsDescendantOf(title) && ShownText.Of(text)?.Length * 2 > titleLength;

        var marked = elements.Where(IsMarkedAsDate).Select(Of);
        var texts = elements.SelectMany(element => element.ChildNodes.OfType<IText>());
        var written = texts.Where(text => !IsTitle(text)).Select(OfText);
        return marked.Concat(written).FirstOrDefault(date => date is not null) ?? OfLink(link);
    }

    private static bool IsMarkedAsDate(IElement element) =>
        element.LocalName == "time"
        || element.GetAttribute("itemprop") == "datePublished"
        || (element.HasClassWith("date") && ShownText.Of(element)?.Length <= MaxLabelLength);

    private static EntryDate? OfText(IText node)
    {
        var text = ShownText.Of(node);
        if (text?.Length > MaxDatelineLength || FindIn(text) is not { } time)
        {
            return null;
        }

        return new EntryDate(time, text!.Length > MaxLabelLength ? null : node);
    }

    private static EntryDate? OfLink(Uri? link)
    {
        var time = FeedDate.Parse(DateInPath().Match(link?.AbsolutePath ?? "").Value);
        return time is null ? null : new EntryDate(time.Value, Label: null);
    }

    private static DateTimeOffset? FindIn(string? text) =>
        WrittenDate()
            .Matches(text ?? "")
            .Select(match => FeedDate.Parse(match.Value))
            .FirstOrDefault(date => date is not null);

    [GeneratedRegex(
        $"(?<![0-9])({YearFirst}|{YearLast}|{DayFirst}|{MonthFirst})(?![0-9]){TimeOfDay}",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex WrittenDate();

    [GeneratedRegex($"(?<=/){Year}[-/][0-9]{{2}}[-/][0-9]{{2}}(?=[-/])", RegexOptions.ExplicitCapture)]
    private static partial Regex DateInPath();
}
