using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources;

/// <summary>The settings of one source. Their JSON holds the secrets; <see cref="ToString"/> does not.</summary>
public sealed record SourceSettings : IChecked
{
    /// <summary>The name of a <see cref="SourceKind"/>. Null means to detect it from the address and content.</summary>
    public string? Type
    {
        get;
        init => field = TrimToNull(value);
    }

    /// <summary>
    /// Takes any spelling of <see cref="PastedAddress"/>. A <c>user:password@</c> in it moves to <see cref="Username"/>
    /// and <see cref="Password"/>.
    /// </summary>
    public string Url
    {
        get;
        init
        {
            field = PastedAddress.Normalize(value);
            if (WebAddress.Parse(field) is { UserInfo.Length: > 0 } address)
            {
                var login = Array.ConvertAll(address.UserInfo.Split(':', 2), Uri.UnescapeDataString);
                Username = login[0];
                Password = login.ElementAtOrDefault(1);
                const UriComponents AllButLogin = UriComponents.AbsoluteUri & ~UriComponents.UserInfo;
                field = address.GetComponents(AllButLogin, UriFormat.UriEscaped);
            }
            else if (Mail.ImapAddress.HasImapScheme(field))
            {
                var (url, username, password) = Mail.ImapAddress.SplitLogin(field);
                field = url;
                Username = username ?? Username;
                Password = password ?? Password;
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

    /// <summary>The SHA-256 fingerprint of a certificate to trust, for this source and its own host alone.</summary>
    public string? Certificate
    {
        get;
        init => field = TrimToNull(value) is { } text ? Http.CertificatePin.Parse(text) ?? text : null;
    }

    /// <summary>Each new item's page is fetched, and its article takes the place of the summary.</summary>
    public bool FullText { get; init; }

    /// <summary>A CSS selector for the elements of an item's page that are its article.</summary>
    public string? FullTextKeep
    {
        get;
        init => field = TrimToNull(value);
    }

    /// <summary>A CSS selector for the elements to leave out of an article.</summary>
    public string? FullTextRemove
    {
        get;
        init => field = TrimToNull(value);
    }

    // Each SourceKind declares which of the keys from here on it takes, and what for.
    public string? Stream
    {
        get;
        init => field = TrimToNull(value);
    }

    public string? User
    {
        get;
        init => field = TrimToNull(value);
    }

    public string? Tag
    {
        get;
        init => field = TrimToNull(value);
    }

    public string? List
    {
        get;
        init => field = TrimToNull(value);
    }

    public string? Feed
    {
        get;
        init => field = TrimToNull(value);
    }

    public string? Query
    {
        get;
        init => field = TrimToNull(value);
    }

    public string? Mentions
    {
        get;
        init => field = TrimToNull(value);
    }

    public string? Nick
    {
        get;
        init => field = TrimToNull(value);
    }

    public string? Format
    {
        get;
        init => field = TrimToNull(value);
    }

    public string? ItemSelector
    {
        get;
        init => field = TrimToNull(value);
    }

    public string? TitleSelector
    {
        get;
        init => field = TrimToNull(value);
    }

    public string? LinkSelector
    {
        get;
        init => field = TrimToNull(value);
    }

    public string? DateSelector
    {
        get;
        init => field = TrimToNull(value);
    }

    public string? BodySelector
    {
        get;
        init => field = TrimToNull(value);
    }

    public string? TokenSecret
    {
        get;
        init => field = TrimToNull(value);
    }

    public string? ConsumerKey
    {
        get;
        init => field = TrimToNull(value);
    }

    public string? ConsumerSecret
    {
        get;
        init => field = TrimToNull(value);
    }

    /// <summary>The keys whose values are sent to the source's server, and nowhere else.</summary>
    public static IReadOnlyList<string> SecretKeys { get; } =
    [nameof(Token), nameof(Password), nameof(TokenSecret), nameof(ConsumerKey), nameof(ConsumerSecret)];

    internal SourceKind Kind => SourceTypes.Find(Type) ?? SourceTypes.Default;

    internal StreamKind? ChosenStream => Kind.FindStream(Stream, HasCredentials);

    internal string BareUser => User?.TrimStart('@') ?? "";

    internal string BareTag => Tag?.TrimStart('#') ?? "";

    /// <summary>Throws for settings that have not passed <see cref="Check"/>.</summary>
    internal Uri Address => new(Url);

    /// <summary>The address as a folder, without its query.</summary>
    internal Uri Site => new(DisplayUrl().TrimEnd('/') + "/");

    internal Http.FetchTarget HomeTarget => new(Address, MayBePrivate: !IsFromThirdParty);

    /// <summary>A third party named this address, so it may not be a private one.</summary>
    internal bool IsFromThirdParty { get; init; }

    /// <summary>The type is being tried only because the address looks like one of its own.</summary>
    internal bool IsGuessed { get; init; }

    internal bool IsLocalFile =>
        (Url.StartsWith("file:", StringComparison.OrdinalIgnoreCase) || Path.IsPathFullyQualified(Url))
        && Uri.TryCreate(Url, UriKind.Absolute, out var file)
        && file is { IsFile: true, IsUnc: false };

    internal bool HasLogin => !string.IsNullOrEmpty(Username) || !string.IsNullOrEmpty(Password);

    internal bool HasCredentials => HasLogin || !string.IsNullOrEmpty(Token) || !Headers.Keys.All(IsUserAgent);

    /// <summary>The statuses are for the owner alone: the owner gave credentials, or an address with a key.</summary>
    internal bool IsConfidential => HasCredentials || (!IsFromThirdParty && KeylessAddress.Of(Url) != Url);

    /// <summary>The address without its query, which may hold a secret.</summary>
    public string DisplayUrl()
    {
        var address = WebAddress.Parse(Url) ?? Mail.ImapAddress.Parse(Url)?.Uri;
        return IsLocalFile ? Url : address?.GetLeftPart(UriPartial.Path) ?? "";
    }

    public override string ToString() => $"{Type ?? SourceTypes.Default.Name} {KeylessAddress.Masked(DisplayUrl())}";

    public IEnumerable<SettingFault> Check() => SourceSettingsChecks.FindFaults(Completed());

    /// <summary>The keys that depend on the type, as far as they are set.</summary>
    public IReadOnlyDictionary<string, string> TypeKeys()
    {
        (string Name, string? Value)[] keys =
        [
            (nameof(Stream), Stream),
            (nameof(User), User),
            (nameof(Tag), Tag),
            (nameof(List), List),
            (nameof(Feed), Feed),
            (nameof(Query), Query),
            (nameof(Mentions), Mentions),
            (nameof(Nick), Nick),
            (nameof(Format), Format),
            (nameof(ItemSelector), ItemSelector),
            (nameof(TitleSelector), TitleSelector),
            (nameof(LinkSelector), LinkSelector),
            (nameof(DateSelector), DateSelector),
            (nameof(BodySelector), BodySelector),
            (nameof(Username), Username),
            (nameof(Password), Password),
            (nameof(Token), Token),
            (nameof(TokenSecret), TokenSecret),
            (nameof(ConsumerKey), ConsumerKey),
            (nameof(ConsumerSecret), ConsumerSecret),
        ];
        return keys.Where(key => !string.IsNullOrEmpty(key.Value)).ToDictionary(key => key.Name, key => key.Value!);
    }

    /// <summary>Turns a handle or a profile's address into a server and a stream, if that needs no request.</summary>
    public SourceSettings Completed()
    {
        var detected = DetectFromAddress()?.Settings;
        var keepsStream = Stream is null || Stream.Equals(detected?.Stream, StringComparison.OrdinalIgnoreCase);
        var settings = detected is not null && keepsStream ? detected : this;

        // The default stream is written down, or removing the login would change it.
        return settings with
        {
            Type = SourceTypes.Find(settings.Type)?.Name ?? settings.Type,
            Stream = settings.ChosenStream?.Name ?? settings.Stream,
        };
    }

    /// <summary>
    /// Turns a page of YouTube, Reddit or GitHub into its feed. That is for a new address only: the ids of a source
    /// that exists were made from the address that it has.
    /// </summary>
    public SourceSettings WithKnownFeed()
    {
        // A login is for the host that it was given with.
        var mayBeFeed = (Type is null || SourceTypes.Find(Type) == SourceTypes.Default) && !HasCredentials;
        var feed = mayBeFeed && WebAddress.Parse(Url) is { } page ? Feeds.KnownSites.FeedOf(page) : null;
        return feed is null ? this : this with { Type = SourceTypes.Default.Name, Url = feed };
    }

    internal static bool IsHeaderValue(string text) => !text.AsSpan().ContainsAnyExceptInRange(' ', '~');

    /// <summary>Returns the completed settings, or throws their first fault.</summary>
    internal SourceSettings Checked()
    {
        if (Check().FirstOrDefault() is { } fault)
        {
            throw fault.ToRefusal();
        }

        return Completed();
    }

    /// <summary>As <see cref="Checked"/>, for settings from anywhere but the configuration file.</summary>
    internal SourceSettings CheckedAsRemote()
    {
        if (IsLocalFile)
        {
            const string Problem =
                "only the configuration file can name a local file; "
                + "give an address that starts with https:// or http://";
            throw new SettingFault(nameof(Url), Problem).ToRefusal();
        }

        return Checked();
    }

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

    /// <summary>The part of the settings that may be handed to someone else.</summary>
    internal SourceSettings Shareable()
    {
        // Some services take an API key as the username, often with no password.
        var usernameIsSecret = string.IsNullOrEmpty(Password) || KeylessAddress.IsKey(Username ?? "");
        return WithoutSecrets() with
        {
            Url = IsFromThirdParty ? Url : KeylessAddress.Of(Url),
            Username = usernameIsSecret ? null : Username,
            Headers = Headers.Where(header => IsUserAgent(header.Key)).ToDictionary(),
        };
    }

    /// <summary>Whether <see cref="Shareable"/> had to leave something out.</summary>
    internal bool HasMoreThan(SourceSettings shareable) =>
        Url != shareable.Url || HasCredentials || TypeKeys().Count != shareable.TypeKeys().Count;

    /// <summary>The values to mask in anything that a server says back.</summary>
    internal IEnumerable<string> Secrets()
    {
        var secretKeys = TypeKeys().Where(key => SecretKeys.Contains(key.Key));
        var values = secretKeys.Concat(Headers).Select(pair => pair.Value);
        var queryValues = Address.Query.Split('&').Select(pair => Uri.UnescapeDataString(pair.Split('=')[^1]));
        return values.Concat(queryValues).Where(secret => secret.Length >= Http.ServerErrorText.MinSecretLength);
    }

    /// <summary>The settings that decide which statuses are listed, whoever asks. Their hash is stored.</summary>
    internal IEnumerable<string> Subject()
    {
        string?[] selectors = [Stream, User, Tag, List, Feed, Query, Mentions];
        var numbered = selectors.Select((value, index) => value is null ? null : $"{index}:{value}");
        return numbered.OfType<string>().Prepend(Address.AbsoluteUri);
    }

    /// <summary>No two sources of a timeline may have the same identity. Ids are made of it.</summary>
    internal string[] Identity()
    {
        // Two accounts' home streams differ only in their logins, so the name tells them apart.
        var subject = Subject();
        if (Kind.NeedsLogin)
        {
            return [.. subject, Username ?? ""];
        }

        return ChosenStream?.NeedsLogin == true ? [.. subject, $"{Username}:{Name}"] : [.. subject];
    }

    /// <summary>The <see cref="Identity"/> with another text in place of the address.</summary>
    internal string[] IdentityAt(string address) => [address, .. Identity().Skip(1)];

    /// <summary>The <see cref="Identity"/>, the same for every spelling of the host.</summary>
    internal string[] ComparableIdentity() => IdentityAt(Http.HostNames.ToAscii(Address).AbsoluteUri);

    /// <summary>Empty unless the address is a web address.</summary>
    internal string[] PathSegments()
    {
        var path = WebAddress.Parse(Url)?.AbsolutePath ?? "";
        return [.. path.Split('/', StringSplitOptions.RemoveEmptyEntries).Select(Uri.UnescapeDataString)];
    }

    internal SourceSettings AtSite() => this with { Url = new Uri(Address, "/").AbsoluteUri };

    internal string TitleAtHost(string? label) => $"{Excerpt.Line(label ?? "", 60)} · {Address.Host}";

    private static string? TrimToNull(string? text) => string.IsNullOrWhiteSpace(text) ? null : text.Trim();

    private static bool IsUserAgent(string header) => header.Equals("User-Agent", StringComparison.OrdinalIgnoreCase);

    /// <summary>If no type is set, only a match that is sure counts.</summary>
    private DetectedSource? DetectFromAddress()
    {
        if (Type is null)
        {
            return SourceTypes.All.Select(RecogniseAs).FirstOrDefault(detected => detected?.IsSure == true);
        }

        return SourceTypes.Find(Type) is { } kind ? RecogniseAs(kind) : null;
    }

    private DetectedSource? RecogniseAs(SourceKind kind) => kind.RecogniseAddress(this with { Type = kind.Name });
}
