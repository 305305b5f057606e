using System.Globalization;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Sending;

public enum FieldKind
{
    Text,
    Address,
    Time,
    Number,

    /// <summary>Words with commas between.</summary>
    List,
}

/// <summary>Something that one network's posts may have.</summary>
/// <param name="Name">Its key in the API.</param>
public sealed partial record DraftField(string Name, string Label, FieldKind Kind = FieldKind.Text)
{
    public string Hint { get; init; } = "";

    /// <summary>Empty for free text.</summary>
    public IReadOnlyList<string> Choices { get; init; } = [];

    /// <summary>The least number.</summary>
    public int Min { get; init; }

    /// <summary>The greatest number, or the most characters of a text or of each word of a list.</summary>
    public int Max { get; init; } = 2_000;

    internal static DraftField Language { get; } =
        new("language", "Language") { Hint = "A code such as en or ja.", Max = 35 };

    /// <summary>A time without its zone is refused, as the server's may not be the writer's.</summary>
    internal static DateTimeOffset? ParseTime(string? text, DateTimeOffset now) =>
        text is null ? null
        : Interval.Parse(text) is { TotalDays: < 36_500 } span ? now + span
        : ZonedTime().IsMatch(text) && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, out var time) ? time
        : null;

    internal static string[] Words(string? list) =>
        list?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? [];

    /// <summary>What is wrong with a value, or null.</summary>
    internal string? Check(string value, DateTimeOffset now)
    {
        var expected = Kind switch
        {
            _ when Choices.Count > 0 => Choices.Contains(value) ? null : $"one of {string.Join(", ", Choices)}",
            FieldKind.Address => WebAddress.Parse(value) is null
                ? "an address that starts with https:// or http://"
                : null,
            FieldKind.Time => ParseTime(value, now) is null
                ? "a time with its zone, such as 2026-03-04T18:00Z, or a span from now, such as 2h"
                : null,
            FieldKind.Number => double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            && number >= Min
            && number <= Max
                ? null
                : FormattableString.Invariant($"a number from {Min} to {Max}, with a point for decimals"),
            FieldKind.List => Words(value).Any(word => TextLength.CodePoints(word) > Max)
                ? $"words of at most {Max} characters, with commas between"
                : null,
            _ => TextLength.CodePoints(value) > Max ? $"at most {Max} characters" : null,
        };
        return expected is null ? null : $"{Label} must be {expected}, not {Excerpt.Quote(value)}.";
    }

    [GeneratedRegex(@"^[0-9]{4}-[0-9]{2}-[0-9]{2}[T ][0-9:.]+ ?(Z|[+-][0-9]{2}:?[0-9]{2})\z")]
    private static partial Regex ZonedTime();
}
