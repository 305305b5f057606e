using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources;

/// <summary>What requests to other servers may reach and cost.</summary>
public sealed record OutboundSettings : IChecked
{
    internal const int DefaultXmlDepth = 128;

    /// <summary>Host names, addresses and CIDR ranges to which a public source may lead although they are private.</summary>
    public IReadOnlyList<string> AllowPrivate { get; init; } = [];

    /// <summary>For one request with its whole answer.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>After decompression.</summary>
    public int MaxDocumentMiB { get; init; } = 32;

    public int MaxXmlDepth { get; init; } = DefaultXmlDepth;

    public int MaxRequestsPerHost { get; init; } = 4;

    public int MaxRequests { get; init; } = 64;

    public IEnumerable<SettingFault> Check() =>
        SettingFault
            .OutOfRange(
                (nameof(MaxDocumentMiB), MaxDocumentMiB, 1, 512),
                (nameof(MaxXmlDepth), MaxXmlDepth, 8, 1000),
                (nameof(MaxRequestsPerHost), MaxRequestsPerHost, 1, 1000),
                (nameof(MaxRequests), MaxRequests, 1, 1000)
            )
            .Concat(
                Timeout < TimeSpan.FromSeconds(1) || Timeout > TimeSpan.FromHours(1)
                    ? [new(nameof(Timeout), $"{Interval.Format(Timeout)} is out of range; use 1s to 1h")]
                    : []
            )
            .Concat(
                AllowPrivate
                    .Where(entry => !PrivateAddressAllowList.IsEntry(entry))
                    .Select(entry => new SettingFault(
                        nameof(AllowPrivate),
                        $"{Excerpt.Quote(entry)} is not a host name, address or range; write it as nas.lan, 192.168.1.5 or 10.0.0.0/8, with no scheme or port"
                    ))
            );

    /// <summary>A setting as an error names it.</summary>
    internal static string PathOf(string key) => $"BusyBird.Outbound.{key}";
}
