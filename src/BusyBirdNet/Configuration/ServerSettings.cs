using System.Net;
using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Rules;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Twtxt;

namespace BusyBirdNet.Configuration;

internal enum LogFormat
{
    Text,
    Json,
}

/// <summary>The <c>BusyBird</c> section. It holds secrets, so it is never printed.</summary>
internal sealed record ServerSettings : IChecked
{
    public const int MinPasswordLength = 8;

    public string Host { get; init; } = "127.0.0.1";

    public int Port { get; init; } = 5000;

    /// <summary>The path that a proxy serves this under, as <c>/reader</c>.</summary>
    public string PathBase { get; init; } = "";

    /// <summary>Where browsers find this through a proxy.</summary>
    public string PublicUrl { get; init; } = "";

    /// <summary>Sets the owner password at each start; meant for a container's environment.</summary>
    public string Password { get; init; } = "";

    /// <summary>Addresses or ranges whose X-Forwarded headers are believed.</summary>
    public IReadOnlyList<string> TrustedProxies { get; init; } = [];

    /// <summary>Further names of this machine, for use without a password.</summary>
    public IReadOnlyList<string> AllowedHosts { get; init; } = [];

    /// <summary>Sites whose pages may call the API.</summary>
    public IReadOnlyList<string> AllowedOrigins { get; init; } = [];

    public Limits Limits { get; init; } = new();

    public OutboundSettings Outbound { get; init; } = new();

    public BackupSettings Backups { get; init; } = new();

    public RegistrySettings Registry { get; init; } = new();

    public TwtxtSettings Twtxt { get; init; } = new();

    public LogFormat LogFormat { get; init; }

    /// <summary>An OTLP/HTTP endpoint to send metrics to.</summary>
    public string MetricsUrl { get; init; } = "";

    public TimeSpan MetricsEvery { get; init; } = TimeSpan.FromMinutes(1);

    /// <summary>A CSS file of the user's own, relative to the data folder.</summary>
    public string Stylesheet { get; init; } = "custom.css";

    /// <summary>For every timeline.</summary>
    public IReadOnlyList<Rule> Rules { get; init; } = [];

    public JsonElement Defaults { get; init; } = SettingsJson.Empty;

    public IReadOnlyList<JsonElement> Timelines { get; init; } = [];

    /// <summary><see cref="PathBase"/>, or else the path of <see cref="PublicUrl"/>, without a final slash.</summary>
    public string BasePath =>
        (
            PathBase.Length > 0 ? PathBase : Uri.UnescapeDataString(WebAddress.Parse(PublicUrl)?.AbsolutePath ?? "")
        ).TrimEnd('/');

    /// <summary><see cref="Twtxt"/>, with the address that <see cref="PublicUrl"/> gives its file if it names none.</summary>
    public TwtxtSettings OwnTwtxt =>
        Twtxt.Url.Length > 0 || PublicUrl.Length == 0
            ? Twtxt
            : Twtxt with
            {
                Url = $"{PublicUrl.TrimEnd('/')}/twtxt.txt",
            };

    public static IPNetwork? ParseNetwork(string text) =>
        IPNetwork.TryParse(text, out var network) ? network
        : IPAddress.TryParse(text, out var address) ? new IPNetwork(address, address.GetAddressBytes().Length * 8)
        : null;

    public override string ToString() => nameof(ServerSettings);

    public IEnumerable<SettingFault> Check()
    {
        (string Key, bool Bad, string Problem)[] rules =
        [
            (
                nameof(Host),
                Host != "*" && !IsHostName(Host),
                $"{Excerpt.Quote(Host)} is not an address; use one such as 127.0.0.1 or 0.0.0.0, without a port"
            ),
            (
                nameof(PathBase),
                PathBase is not ("" or ['/', ..])
                    || PathBase.AsSpan().ContainsAny("?#\\")
                    || PathBase.Contains("//", StringComparison.Ordinal),
                "it must be a path such as /reader"
            ),
            (
                nameof(PublicUrl),
                PublicUrl.Length > 0 && WebAddress.Parse(PublicUrl) is not { UserInfo: "", Query: "", Fragment: "" },
                "it must be an address such as https://example.org/reader/"
            ),
            (
                nameof(Password),
                Password.Length is > 0 and < MinPasswordLength,
                $"it must have at least {MinPasswordLength} characters"
            ),
            (
                nameof(TrustedProxies),
                TrustedProxies.Any(proxy => ParseNetwork(proxy) is null),
                "each must be an address such as 127.0.0.1, or a range such as 172.16.0.0/12"
            ),
            (
                nameof(AllowedHosts),
                !AllowedHosts.All(IsHostName),
                "each must be a host name such as reader.home.arpa, without a port or a wildcard"
            ),
            (
                nameof(AllowedOrigins),
                AllowedOrigins.Any(origin => WebAddress.Parse(origin) is not { PathAndQuery: "/" }),
                "each must be an origin such as http://localhost:3000, without a path"
            ),
            (
                nameof(MetricsUrl),
                MetricsUrl.Length > 0 && WebAddress.Parse(MetricsUrl) is null,
                "it must be an address such as http://localhost:4318/v1/metrics"
            ),
            (nameof(MetricsEvery), MetricsEvery.TotalSeconds is < 1 or > 86_400, "use 1s to 1d"),
            (
                $"{nameof(Twtxt)}.{nameof(Twtxt.Url)}",
                OwnTwtxt is { Nick.Length: > 0, Url: "" },
                "it is missing; give the address at which others find /twtxt.txt, or set PublicUrl"
            ),
        ];
        return rules
            .Where(rule => rule.Bad)
            .Select(rule => new SettingFault(rule.Key, rule.Problem))
            .Concat(SettingFault.OutOfRange((nameof(Port), Port, 0, ushort.MaxValue)));
    }

    private static bool IsHostName(string text) => Uri.CheckHostName(text) != UriHostNameType.Unknown;
}
