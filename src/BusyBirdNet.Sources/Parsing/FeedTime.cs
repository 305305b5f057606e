using System.Text.RegularExpressions;
using BusyBirdNet.Core.Statuses;
using NodaTime;

namespace BusyBirdNet.Sources.Parsing;

/// <summary>An item's date, with the zone names that only a feed's language or common use can settle.</summary>
/// <param name="KeySeconds">The Unix time without those names. Stored ids are made from it.</param>
internal sealed partial record FeedTime(DateTimeOffset Time, long KeySeconds)
{
    private const string Clock = @"(?<![0-9:+-])[0-9]{1,2}(:[0-9]{2}){1,2}(\.[0-9]+)?(?>(\s*[ap]\.?m\b\.?)?)";
    private const string LongName = "([a-z]+ ){1,3}time";
    private const string NameEnd = @"(?=\s*(\)|\(|[0-9]{4}\s*$|$))";

    /// <summary>The date as it was written, if it names a zone that is not known and so was read as UTC.</summary>
    public string? InUnknownZone { get; init; }

    /// <param name="language">The feed's language, as in <c>en-IE</c>.</param>
    public static FeedTime? Read(string? text, string? language)
    {
        if (FeedDate.Parse(text) is not { } time)
        {
            return null;
        }

        var plain = new FeedTime(time, time.ToUnixTimeSeconds());
        var name = ZoneName().Match(text!).Groups["name"].Value.ToUpperInvariant();
        if (name is "" or "GMT" or "Z" or "UTC" || time.Year >= DateTime.MaxValue.Year)
        {
            return plain;
        }

        if (FindOffset(name, time.DateTime, language?.ToUpperInvariant() ?? "") is { } offset)
        {
            return plain with { Time = new DateTimeOffset(time.DateTime, offset) };
        }

        var isKnown = StatusTime.Parse($"2000-01-01 00:00 {name}", DateTimeZone.Utc) is not null;
        return isKnown ? plain : plain with { InUnknownZone = FeedText.Line(text) };
    }

    private static TimeSpan? FindOffset(string name, DateTime local, string language)
    {
        var standardName = name.Contains(' ') ? Abbreviate(name) : name;
        if (FindRegion(standardName) is { } region)
        {
            return DateTimeZoneProviders
                .Tzdb[region]
                .AtLeniently(LocalDateTime.FromDateTime(local))
                .Offset.ToTimeSpan();
        }

        var hours = HoursByLanguage(name, language) ?? UsualHours(standardName);
        return hours is null ? null : TimeSpan.FromHours(hours.Value);
    }

    // Windows says "Eastern Standard Time" all the year round, so the long names stand for their regions.
    private static string Abbreviate(string longName) =>
        SeasonWord().Replace(longName, "") switch
        {
            "EASTERN" => "ET",
            "CENTRAL" => "CT",
            "MOUNTAIN" => "MT",
            "PACIFIC" => "PT",
            "AUSTRALIAN EASTERN" => "AET",
            var place => place,
        };

    private static string? FindRegion(string name) =>
        name switch
        {
            "ET" => "America/New_York",
            "CT" => "America/Chicago",
            "MT" => "America/Denver",
            "PT" => "America/Los_Angeles",
            "AET" => "Australia/Sydney",
            "BRITISH" => "Europe/London",
            "CENTRAL EUROPEAN" => "Europe/Berlin",
            "EASTERN EUROPEAN" => "Europe/Athens",
            _ => null,
        };

    private static double? HoursByLanguage(string name, string language) =>
        (name, language.Split('-')) switch
        {
            ("IST", ["GA", ..] or [_, .., "IE"]) => 1,
            ("IST", ["HE" or "IW", ..] or [_, .., "IL"]) => 2,
            ("CST", ["ZH", ..] or [_, .., "CN" or "TW"]) => 8,
            ("PST", ["FIL" or "TL", ..] or [_, .., "PH"]) => 8,
            ("BST", ["BN", ..] or [_, .., "BD"]) => 6,
            ("AST", ["AR", ..] or [_, .., "SA"]) => 3,
            _ => null,
        };

    private static double? UsualHours(string name) =>
        name switch
        {
            "HDT" => -9,
            "COT" or "PET" or "ECT" => -5,
            "AST" or "CLT" or "VET" or "BOT" => -4,
            "NST" => -3.5,
            "ADT" or "ART" or "CLST" or "UYT" => -3,
            "NDT" => -2.5,
            "BRST" => -2,
            "GREENWICH MEAN" or "COORDINATED UNIVERSAL" => 0,
            "WAT" or "MET" => 1,
            "CAT" or "MEST" => 2,
            "EAT" or "IDT" or "TRT" or "MOSCOW" => 3,
            "IRST" => 3.5,
            "GST" or "MSD" or "AZT" => 4,
            "AFT" => 4.5,
            "UZT" => 5,
            "IST" or "INDIA" or "INDIAN" => 5.5,
            "NPT" => 5.75,
            "MMT" => 6.5,
            "ICT" or "WIB" => 7,
            "MYT" or "PHT" or "WITA" or "CHINA" => 8,
            "WIT" or "JAPAN" or "KOREA" => 9,
            "CHST" or "PGT" => 10,
            "FJT" => 12,
            _ => null,
        };

    // A name that is followed by an offset does not count, as the offset says it all.
    [GeneratedRegex(
        $@"{Clock}\s*\(?(?<name>{LongName}|[a-z]{{1,6}}){NameEnd}",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant
    )]
    private static partial Regex ZoneName();

    [GeneratedRegex("( (STANDARD|DAYLIGHT|SUMMER))? TIME$")]
    private static partial Regex SeasonWord();
}
