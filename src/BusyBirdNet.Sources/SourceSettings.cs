using System.Text.RegularExpressions;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources;

/// <summary>What can be set for one source. Serialised, it holds the secrets; as text, it does not.</summary>
public sealed partial record SourceSettings : IChecked
{
    private static readonly string[] TransportHeaders =
        ["Host", "Connection", "Content-Length", "Transfer-Encoding", "Upgrade", "Accept-Encoding", "If-None-Match", "If-Modified-Since", "Range"];

    /// <summary>Without one, it is a feed.</summary>
    public string? Type { get; init; }

    /// <summary>A <c>user:password@</c> in it moves to <see cref="Username"/> and <see cref="Password"/>.</summary>
    public string Url
    {
        get;
        init
        {
            field = value.Trim();
            if (WebAddress.Parse(value) is { UserInfo.Length: > 0 } address)
            {
                var login = Array.ConvertAll(address.UserInfo.Split(':', 2), Uri.UnescapeDataString);
                (Username, Password) = (login[0], login.ElementAtOrDefault(1));
                field = address.GetComponents(UriComponents.AbsoluteUri & ~UriComponents.UserInfo, UriFormat.UriEscaped);
            }
        }
    } = "";

    public string? Name { get; init; }

    public TimeSpan Every { get; init; } = TimeSpan.FromMinutes(15);

    public int Level { get; init; }

    public bool Paused { get; init; }

    /// <summary>Sent as Bearer.</summary>
    public string? Token { get; init; }

    /// <summary>Sent as Basic, with <see cref="Password"/>.</summary>
    public string? Username { get; init; }

    public string? Password { get; init; }

    public IReadOnlyDictionary<string, string> Headers { get; init; } = new Dictionary<string, string>();

    /// <summary>For checked settings only.</summary>
    internal Uri Address => new(Url);

    internal Http.Lead Home => new(Address, MayBePrivate: true);

    internal bool IsLocalFile => (Url.StartsWith("file:", StringComparison.OrdinalIgnoreCase) || Path.IsPathFullyQualified(Url))
        && Uri.TryCreate(Url, UriKind.Absolute, out var file) && file is { IsFile: true, IsUnc: false };

    internal bool HasLogin => !string.IsNullOrEmpty(Username) || !string.IsNullOrEmpty(Password);

    /// <summary>The address without its query, which may hold a secret.</summary>
    public string DisplayUrl() => IsLocalFile ? Url : WebAddress.Parse(Url)?.GetLeftPart(UriPartial.Path) ?? "";

    public override string ToString() => $"{Type ?? SourceTypes.Default} {DisplayUrl()}";

    public IEnumerable<SettingFault> Check()
    {
        if (!string.IsNullOrEmpty(Type) && SourceTypes.Find(Type) is null)
        {
            var nearest = Type.ToUpperInvariant() is "RSS" or "ATOM" or "RDF" or "JSON" or "JSONFEED" ? SourceTypes.Default : Spelling.Nearest(Type, SourceTypes.Names);
            yield return new(nameof(Type), $"{Excerpt.Quote(Type)} is not a type of source; use {nearest ?? string.Join(" or ", SourceTypes.Names)}");
        }

        if (WebAddress.Parse(Url) is null && !IsLocalFile)
        {
            yield return new(nameof(Url), $"it {(Url.Length == 0 ? "is missing; give" : "must be")} an address that starts with https:// or http://, such as https://example.org/feed.xml");
        }

        if (Every < TimeSpan.FromSeconds(1) || Every > TimeSpan.FromDays(365))
        {
            yield return new(nameof(Every), $"{Interval.Format(Every)} is out of range; use 1s to 365d");
        }

        if (!string.IsNullOrEmpty(Token) && (HasLogin || !IsHeaderValue(Token)))
        {
            yield return new(nameof(Token), HasLogin ? "it cannot be sent together with Username and Password; keep one or the other" : "it must be printable ASCII on one line");
        }

        if (Username?.Contains(':') == true)
        {
            yield return new(nameof(Username), "it cannot contain a colon; put the password in Password");
        }

        // A bad name is not repeated, as it is often a whole header line with its secret.
        foreach (var (name, value) in Headers)
        {
            if (!HeaderName().IsMatch(name))
            {
                yield return new(nameof(Headers), "a header's name must be one word such as X-Api-Key, with no space or colon");
            }
            else if (TransportHeaders.Contains(name, StringComparer.OrdinalIgnoreCase))
            {
                yield return new($"{nameof(Headers)}.{name}", "this header is set for each request; remove it");
            }
            else if (!IsHeaderValue(value))
            {
                yield return new($"{nameof(Headers)}.{name}", "it must be printable ASCII on one line");
            }
        }
    }

    internal static bool IsHeaderValue(string text) => !text.AsSpan().ContainsAnyExceptInRange(' ', '~');

    internal SourceSettings Checked() => Check().FirstOrDefault() is { } fault ? throw fault.ToRefusal() : this;

    /// <summary>Checked, for settings from anywhere but the configuration file.</summary>
    internal SourceSettings CheckedAsRemote() => IsLocalFile
        ? throw new SettingFault(nameof(Url), "only the configuration file can name a local file; give an address that starts with https:// or http://").ToRefusal()
        : Checked();

    internal SourceSettings WithoutSecrets() => this with { Token = null, Password = null, Headers = new Dictionary<string, string>() };

    [GeneratedRegex(@"^[A-Za-z0-9!#$%&'*+.^_`|~-]{1,100}\z")]
    private static partial Regex HeaderName();
}
