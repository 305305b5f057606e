using System.Text.RegularExpressions;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources;

/// <summary>What can be set for one source. Serialised, it holds the secrets; as text, it does not.</summary>
public sealed partial record SourceSettings : IChecked
{
    private static readonly string[] TransportHeaders =
    [
        "Host",
        "Connection",
        "Content-Length",
        "Transfer-Encoding",
        "Upgrade",
        "Accept-Encoding",
        "If-None-Match",
        "If-Modified-Since",
        "Range",
    ];

    /// <summary>Without one, it is found from the address and its content.</summary>
    public string? Type
    {
        get;
        init => field = Given(value);
    }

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
                field = address.GetComponents(
                    UriComponents.AbsoluteUri & ~UriComponents.UserInfo,
                    UriFormat.UriEscaped
                );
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

    // Which of these a type takes, and what for, is in its declaration.
    public string? Stream
    {
        get;
        init => field = Given(value);
    }

    public string? User
    {
        get;
        init => field = Given(value);
    }

    public string? Tag
    {
        get;
        init => field = Given(value);
    }

    public string? List
    {
        get;
        init => field = Given(value);
    }

    public string? Feed
    {
        get;
        init => field = Given(value);
    }

    public string? Query
    {
        get;
        init => field = Given(value);
    }

    public string? Mentions
    {
        get;
        init => field = Given(value);
    }

    public string? Nick
    {
        get;
        init => field = Given(value);
    }

    public string? Format
    {
        get;
        init => field = Given(value);
    }

    public string? TokenSecret
    {
        get;
        init => field = Given(value);
    }

    public string? ConsumerKey
    {
        get;
        init => field = Given(value);
    }

    public string? ConsumerSecret
    {
        get;
        init => field = Given(value);
    }

    /// <summary>The keys whose values never leave the server but for the source's own.</summary>
    public static IReadOnlyList<string> SecretKeys { get; } =
    [nameof(Token), nameof(Password), nameof(TokenSecret), nameof(ConsumerKey), nameof(ConsumerSecret)];

    internal SourceKind Kind => SourceTypes.Find(Type) ?? SourceTypes.Default;

    internal StreamKind? ChosenStream => Kind.FindStream(Stream, HasCredentials);

    internal string BareUser => User?.TrimStart('@') ?? "";

    internal string BareTag => Tag?.TrimStart('#') ?? "";

    /// <summary>The address as a folder, without its query.</summary>
    internal Uri Site => new(DisplayUrl().TrimEnd('/') + "/");

    internal bool HasCredentials =>
        HasLogin
        || !string.IsNullOrEmpty(Token)
        || Headers.Keys.Any(name => !name.Equals("User-Agent", StringComparison.OrdinalIgnoreCase));

    /// <summary>What it lists is for its owner alone: it has a login, or a key in an address that is no stranger's.</summary>
    internal bool IsConfidential => HasCredentials || (!IsFromThirdParty && KeylessAddress.Of(Url) != Url);

    /// <summary>For checked settings only.</summary>
    internal Uri Address => new(Url);

    /// <summary>A third party named this address, so it may not be a private one.</summary>
    internal bool IsFromThirdParty { get; init; }

    internal Http.FetchTarget Home => new(Address, MayBePrivate: !IsFromThirdParty);

    internal bool IsLocalFile =>
        (Url.StartsWith("file:", StringComparison.OrdinalIgnoreCase) || Path.IsPathFullyQualified(Url))
        && Uri.TryCreate(Url, UriKind.Absolute, out var file)
        && file is { IsFile: true, IsUnc: false };

    internal bool HasLogin => !string.IsNullOrEmpty(Username) || !string.IsNullOrEmpty(Password);

    /// <summary>The address without its query, which may hold a secret.</summary>
    public string DisplayUrl() => IsLocalFile ? Url : WebAddress.Parse(Url)?.GetLeftPart(UriPartial.Path) ?? "";

    public override string ToString() => $"{Type ?? SourceTypes.Default.Name} {DisplayUrl()}";

    public IEnumerable<SettingFault> Check() => Completed().Faults();

    /// <summary>The keys that some types take, as far as they are set.</summary>
    public IReadOnlyDictionary<string, string> TypeKeys() =>
        new (string Name, string? Value)[]
        {
            (nameof(Stream), Stream),
            (nameof(User), User),
            (nameof(Tag), Tag),
            (nameof(List), List),
            (nameof(Feed), Feed),
            (nameof(Query), Query),
            (nameof(Mentions), Mentions),
            (nameof(Nick), Nick),
            (nameof(Format), Format),
            (nameof(Username), Username),
            (nameof(Password), Password),
            (nameof(Token), Token),
            (nameof(TokenSecret), TokenSecret),
            (nameof(ConsumerKey), ConsumerKey),
            (nameof(ConsumerSecret), ConsumerSecret),
        }
            .Where(key => !string.IsNullOrEmpty(key.Value))
            .ToDictionary(key => key.Name, key => key.Value!);

    /// <summary>With a handle or a profile's address turned into a server and a stream, where no server need be asked.</summary>
    public SourceSettings Completed()
    {
        var kinds =
            Type is null ? SourceTypes.All
            : SourceTypes.Find(Type) is { } named ? [named]
            : [];
        var guess = kinds
            .Select(kind => kind.RecogniseAddress(this with { Type = kind.Name }))
            .FirstOrDefault(guess => guess is not null && (guess.IsSure || Type is not null));
        var settings =
            guess is not null
            && (Stream is null || Stream.Equals(guess.Settings.Stream, StringComparison.OrdinalIgnoreCase))
                ? guess.Settings
                : this;

        // The default stream is written down, or forgetting the login would change it.
        return settings with
        {
            Type = SourceTypes.Find(settings.Type)?.Name ?? settings.Type,
            Stream = settings.ChosenStream?.Name ?? settings.Stream,
        };
    }

    internal static bool IsHeaderValue(string text) => !text.AsSpan().ContainsAnyExceptInRange(' ', '~');

    internal SourceSettings Checked() => Check().FirstOrDefault() is { } fault ? throw fault.ToRefusal() : Completed();

    /// <summary>Checked, for settings from anywhere but the configuration file.</summary>
    internal SourceSettings CheckedAsRemote() =>
        IsLocalFile
            ? throw new SettingFault(
                nameof(Url),
                "only the configuration file can name a local file; give an address that starts with https:// or http://"
            ).ToRefusal()
            : Checked();

    internal SourceSettings WithoutSecrets() =>
        this with
        {
            Token = null,
            Password = null,
            TokenSecret = null,
            ConsumerKey = null,
            ConsumerSecret = null,
            Headers = new Dictionary<string, string>(),
        };

    /// <summary>What may be handed to someone else. A username that stands alone or looks like a key is one.</summary>
    internal SourceSettings Shareable() =>
        WithoutSecrets() with
        {
            Url = IsFromThirdParty ? Url : KeylessAddress.Of(Url),
            Username = string.IsNullOrEmpty(Password) || KeylessAddress.IsKey(Username ?? "") ? null : Username,
            Headers = Headers
                .Where(header => header.Key.Equals("User-Agent", StringComparison.OrdinalIgnoreCase))
                .ToDictionary(),
        };

    internal bool HasMoreThan(SourceSettings shareable) =>
        Url != shareable.Url || HasCredentials || TypeKeys().Count != shareable.TypeKeys().Count;

    internal IEnumerable<string> Secrets() =>
        TypeKeys()
            .Where(key => SecretKeys.Contains(key.Key))
            .Concat(Headers)
            .Select(key => key.Value)
            .Concat(Address.Query.Split('&').Select(pair => Uri.UnescapeDataString(pair.Split('=')[^1])))
            .Where(secret => secret.Length > 3);

    /// <summary>What decides which statuses are listed, whoever asks.</summary>
    internal IEnumerable<string> Subject() =>
        new[] { Stream, User, Tag, List, Feed, Query, Mentions }
            .Select((value, place) => value is null ? null : $"{place}:{value}")
            .OfType<string>()
            .Prepend(Address.AbsoluteUri);

    /// <summary>What no two sources of a timeline share. Two accounts' home streams differ only in their logins, so the name tells them apart.</summary>
    internal string[] Identity() =>
        [.. Subject(), .. ChosenStream?.NeedsLogin == true ? [$"{Username}:{Name}"] : Array.Empty<string>()];

    /// <summary>Empty unless the address is one of the web.</summary>
    internal string[] PathSegments() =>
        [
            .. (WebAddress.Parse(Url)?.AbsolutePath ?? "")
                .Split('/', StringSplitOptions.RemoveEmptyEntries)
                .Select(Uri.UnescapeDataString),
        ];

    internal SourceSettings AtSite() => this with { Url = new Uri(Address, "/").AbsoluteUri };

    internal string TitleAtHost(string? label) => $"{Excerpt.Line(label ?? "", 60)} · {Address.Host}";

    private static string? Given(string? text) => string.IsNullOrWhiteSpace(text) ? null : text.Trim();

    private IEnumerable<SettingFault> Faults()
    {
        if (WebAddress.Parse(Url) is null && !IsLocalFile)
        {
            yield return new(
                nameof(Url),
                $"it {(Url.Length == 0 ? "is missing; give" : "must be")} an address that starts with https:// or http://, such as https://example.org/feed.xml, or a handle such as @wren@mastodon.example"
            );
        }
        else if (KindChecks.FirstFault(this) is { } fault)
        {
            yield return fault;
        }

        if (Every < TimeSpan.FromSeconds(1) || Every > TimeSpan.FromDays(365))
        {
            yield return new(nameof(Every), $"{Interval.Format(Every)} is out of range; use 1s to 365d");
        }

        if (!string.IsNullOrEmpty(Token) && (HasLogin || !IsHeaderValue(Token)))
        {
            yield return new(
                nameof(Token),
                HasLogin
                    ? "it cannot be sent together with Username and Password; keep one or the other"
                    : "it must be printable ASCII on one line"
            );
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
                yield return new(
                    nameof(Headers),
                    "a header's name must be one word such as X-Api-Key, with no space or colon"
                );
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

    [GeneratedRegex(@"^[A-Za-z0-9!#$%&'*+.^_`|~-]{1,100}\z")]
    private static partial Regex HeaderName();
}
