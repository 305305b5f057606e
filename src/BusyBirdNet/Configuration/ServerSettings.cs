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

    /// <summary>The path that a proxy serves the server under, as <c>/reader</c>.</summary>
    public string PathBase { get; init; } = "";

    /// <summary>Where browsers find the server through a proxy.</summary>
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

    public PictureSettings Pictures { get; init; } = new();

    public RegistrySettings Registry { get; init; } = new();

    public TwtxtSettings Twtxt { get; init; } = new();

    /// <summary>A mailto: or https: address that push services are given as this server's contact.</summary>
    public string PushContact { get; init; } = "";

    public LogFormat LogFormat { get; init; }

    /// <summary>An OTLP/HTTP endpoint to send metrics to.</summary>
    public string MetricsUrl { get; init; } = "";

    public TimeSpan MetricsEvery { get; init; } = TimeSpan.FromMinutes(1);

    /// <summary>A CSS file of the user's own, relative to the data folder.</summary>
    public string Stylesheet { get; init; } = "custom.css";

    /// <summary>The rules that apply to every timeline.</summary>
    public IReadOnlyList<Rule> Rules { get; init; } = [];

    public JsonElement Defaults { get; init; } = SettingsJson.Empty;

    public IReadOnlyList<JsonElement> Timelines { get; init; } = [];

    /// <summary><see cref="PathBase"/>, or else the path of <see cref="PublicUrl"/>, without a final slash.</summary>
    public string BasePath
    {
        get
        {
            if (PathBase.Length > 0)
            {
                return PathBase.TrimEnd('/');
            }

            var publicPath = WebAddress.Parse(PublicUrl)?.AbsolutePath ?? "";
            return Uri.UnescapeDataString(publicPath).TrimEnd('/');
        }
    }

    /// <summary><see cref="Twtxt"/>, with its address taken from <see cref="PublicUrl"/> if it has none.</summary>
    public TwtxtSettings OwnTwtxt
    {
        get
        {
            if (Twtxt.Url.Length > 0 || PublicUrl.Length == 0)
            {
                return Twtxt;
            }

            return Twtxt with
            {
                Url = $"{PublicUrl.TrimEnd('/')}/twtxt.txt",
            };
        }
    }

    /// <summary>Reads a range such as <c>172.16.0.0/12</c>, or one address as a range of its own.</summary>
    public static IPNetwork? ParseNetwork(string text)
    {
        if (IPNetwork.TryParse(text, out var network))
        {
            return network;
        }

        if (!IPAddress.TryParse(text, out var address))
        {
            return null;
        }

        return new IPNetwork(address, prefixLength: address.GetAddressBytes().Length * 8);
    }

    public override string ToString() => nameof(ServerSettings);

    public IEnumerable<SettingFault> Check() =>
        [
            .. CheckAddress(),
            .. CheckAccess(),
            .. CheckServices(),
            .. SettingFault.OutOfRange((nameof(Port), Port, 0, ushort.MaxValue)),
        ];

    private static bool IsHostName(string text) => Uri.CheckHostName(text) != UriHostNameType.Unknown;

    private static bool IsPlainPath(string text) =>
        text.StartsWith('/') && !text.AsSpan().ContainsAny("?#\\") && !text.Contains("//", StringComparison.Ordinal);

    private IEnumerable<SettingFault> CheckAddress()
    {
        if (Host != "*" && !IsHostName(Host))
        {
            yield return new(
                nameof(Host),
                $"{Excerpt.Quote(Host)} is not an address; use one such as 127.0.0.1 or 0.0.0.0, without a port"
            );
        }

        if (PathBase.Length > 0 && !IsPlainPath(PathBase))
        {
            yield return new(nameof(PathBase), "it must be a path such as /reader");
        }

        if (PublicUrl.Length > 0 && WebAddress.Parse(PublicUrl) is not { UserInfo: "", Query: "", Fragment: "" })
        {
            yield return new(nameof(PublicUrl), "it must be an address such as https://example.org/reader/");
        }
    }

    private IEnumerable<SettingFault> CheckAccess()
    {
        if (Password.Length is > 0 and < MinPasswordLength)
        {
            yield return new(nameof(Password), $"it must have at least {MinPasswordLength} characters");
        }

        if (TrustedProxies.Any(proxy => ParseNetwork(proxy) is null))
        {
            yield return new(
                nameof(TrustedProxies),
                "each must be an address such as 127.0.0.1, or a range such as 172.16.0.0/12"
            );
        }

        if (!AllowedHosts.All(IsHostName))
        {
            yield return new(
                nameof(AllowedHosts),
                "each must be a host name such as reader.home.arpa, without a port or a wildcard"
            );
        }

        if (AllowedOrigins.Any(origin => WebAddress.Parse(origin)?.PathAndQuery != "/"))
        {
            yield return new(
                nameof(AllowedOrigins),
                "each must be an origin such as http://localhost:3000, without a path"
            );
        }
    }

    private IEnumerable<SettingFault> CheckServices()
    {
        if (MetricsUrl.Length > 0 && WebAddress.Parse(MetricsUrl) is null)
        {
            yield return new(nameof(MetricsUrl), "it must be an address such as http://localhost:4318/v1/metrics");
        }

        if (PushContact.Length > 0 && !Configuration.PushContact.IsValid(PushContact))
        {
            yield return new(nameof(PushContact), "it must be such as mailto:you@example.org or https://example.org/");
        }

        if (MetricsEvery < TimeSpan.FromSeconds(1) || MetricsEvery > TimeSpan.FromDays(1))
        {
            yield return new(nameof(MetricsEvery), "use 1s to 1d");
        }

        if (OwnTwtxt is { Nick.Length: > 0, Url: "" })
        {
            yield return new(
                $"{nameof(Twtxt)}.{nameof(Twtxt.Url)}",
                "it is missing; give the address at which others find /twtxt.txt, or set PublicUrl"
            );
        }
    }
}
