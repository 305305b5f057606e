using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources;

/// <summary>What requests to other servers may reach and cost.</summary>
public sealed record OutboundSettings : IChecked
{
    internal const int DefaultXmlDepth = 128;

    /// <summary>The private host names, addresses and CIDR ranges to which a public source may lead.</summary>
    public IReadOnlyList<string> AllowPrivate { get; init; } = [];

    /// <summary>For one request with its whole answer.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>After decompression.</summary>
    public int MaxDocumentMiB { get; init; } = 32;

    public int MaxXmlDepth { get; init; } = DefaultXmlDepth;

    public int MaxRequestsPerHost { get; init; } = 4;

    public int MaxRequests { get; init; } = 64;

    public IEnumerable<SettingFault> Check()
    {
        var faults = SettingFault.OutOfRange(
            (nameof(MaxDocumentMiB), MaxDocumentMiB, 1, 512),
            (nameof(MaxXmlDepth), MaxXmlDepth, 8, 1000),
            (nameof(MaxRequestsPerHost), MaxRequestsPerHost, 1, 1000),
            (nameof(MaxRequests), MaxRequests, 1, 1000)
        );
        if (Timeout < TimeSpan.FromSeconds(1) || Timeout > TimeSpan.FromHours(1))
        {
            faults = faults.Append(new(nameof(Timeout), $"{Interval.Format(Timeout)} is out of range; use 1s to 1h"));
        }

        var badEntries = AllowPrivate.Where(entry => !PrivateAddressAllowList.IsValidEntry(entry));
        return faults.Concat(badEntries.Select(BadEntryFault));
    }

    /// <summary>The full name of a setting, for an error message.</summary>
    internal static string PathOf(string key) => $"BusyBird.Outbound.{key}";

    private static SettingFault BadEntryFault(string entry) =>
        new(
            nameof(AllowPrivate),
            $"{Excerpt.Quote(entry)} is not a host name, address or range; "
                + "write it as nas.lan, 192.168.1.5 or 10.0.0.0/8, with no scheme or port"
        );
}
