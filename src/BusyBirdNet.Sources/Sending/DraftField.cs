using System.Globalization;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Sending;

/// <summary>The kind of value that a <see cref="DraftField"/> takes.</summary>
public enum FieldKind
{
    Text,
    Address,
    Time,
    Number,

    /// <summary>Words with commas between.</summary>
    List,
}

/// <summary>An optional field of one network's posts, such as a language or a title.</summary>
/// <param name="Name">The field's key in the API.</param>
public sealed partial record DraftField(string Name, string Label, FieldKind Kind = FieldKind.Text)
{
    private const int MaxDaysFromNow = 36_500;

    private const string DatePattern = "[0-9]{4}-[0-9]{2}-[0-9]{2}";
    private const string TimePattern = "[0-9:.]+";
    private const string ZonePattern = "(Z|[+-][0-9]{2}:?[0-9]{2})";

    public string Hint { get; init; } = "";

    /// <summary>Empty for free text.</summary>
    public IReadOnlyList<string> Choices { get; init; } = [];

    /// <summary>The least number.</summary>
    public int Min { get; init; }

    /// <summary>The greatest number, or the most characters of a text or of each word of a list.</summary>
    public int Max { get; init; } = 2_000;

    internal static DraftField Language { get; } =
        new("language", "Language") { Hint = "A code such as en or ja.", Max = 35 };

    /// <summary>Reads a span from now, or a time with its zone; the server's zone may not be the writer's.</summary>
    internal static DateTimeOffset? ParseTime(string? text, DateTimeOffset now)
    {
        if (text is null)
        {
            return null;
        }

        if (Interval.Parse(text) is { TotalDays: < MaxDaysFromNow } span)
        {
            return now + span;
        }

        if (ZonedTime().IsMatch(text) && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, out var time))
        {
            return time;
        }

        return null;
    }

    /// <summary>Splits the value of a <see cref="FieldKind.List"/>.</summary>
    internal static string[] SplitList(string? list) =>
        list?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? [];

    /// <summary>Returns what is wrong with a value, as a sentence, or null.</summary>
    internal string? Check(string value, DateTimeOffset now) =>
        IsValid(value, now) ? null : $"{Label} must be {DescribeValidValues()}, not {Excerpt.Quote(value)}.";

    private bool IsValid(string value, DateTimeOffset now) =>
        Kind switch
        {
            _ when Choices.Count > 0 => Choices.Contains(value),
            FieldKind.Address => WebAddress.Parse(value) is not null,
            FieldKind.Time => ParseTime(value, now) is not null,
            FieldKind.Number => IsNumberInRange(value),
            FieldKind.List => SplitList(value).All(word => TextLength.CodePoints(word) <= Max),
            _ => TextLength.CodePoints(value) <= Max,
        };

    private bool IsNumberInRange(string value) =>
        double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && number >= Min
        && number <= Max;

    private string DescribeValidValues() =>
        Kind switch
        {
            _ when Choices.Count > 0 => $"one of {string.Join(", ", Choices)}",
            FieldKind.Address => "an address that starts with https:// or http://",
            FieldKind.Time => "a time with its zone, such as 2026-03-04T18:00Z, or a span from now, such as 2h",
            FieldKind.Number => FormattableString.Invariant($"a number from {Min} to {Max}, with a point for decimals"),
            FieldKind.List => $"words of at most {Max} characters, with commas between",
            _ => $"at most {Max} characters",
        };

    [GeneratedRegex($@"^{DatePattern}[T ]{TimePattern} ?{ZonePattern}\z")]
    private static partial Regex ZonedTime();
}
