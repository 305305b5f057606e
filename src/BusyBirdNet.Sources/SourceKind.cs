namespace BusyBirdNet.Sources;

/// <summary>The declaration of a type of source. Its form, its checks and its help all follow from this.</summary>
/// <param name="Name">The value of <see cref="SourceSettings.Type"/>.</param>
/// <param name="UrlHint">A sentence that says what to give as the address.</param>
public sealed record SourceKind(string Name, string Label, string UrlHint)
{
    /// <summary>The first is the default if the source has a login; otherwise the first that needs none.</summary>
    public IReadOnlyList<StreamKind> Streams { get; init; } = [];

    /// <summary>The keys that the type takes whatever the stream.</summary>
    public IReadOnlyList<SourceKey> Keys { get; init; } = [];

    /// <summary>The keys by which one logs in.</summary>
    public IReadOnlyList<SourceKey> Login { get; init; } =
    [SourceKey.Username, SourceKey.Password, SourceKey.Token with { Hint = "Instead of a username and password." }];

    /// <summary>Nothing can be read without a login, and each account has other statuses.</summary>
    public bool NeedsLogin { get; init; }

    /// <summary>Null for a type that only reads.</summary>
    public Sending.Abilities? Abilities { get; init; }

    public bool FindsUsers => Reader.IsAssignableTo(typeof(IUserDirectory));

    /// <summary>The class that implements <see cref="ISourceType"/> for this type.</summary>
    internal Type Reader { get; init; } = typeof(ISourceType);

    internal bool ReadsFiles { get; init; }

    /// <summary>Its items link to articles, which can be fetched.</summary>
    public bool HasFullText { get; internal init; }

    /// <summary>Completes settings whose <c>Url</c> looks like this type's, without a request; else null.</summary>
    internal Func<SourceSettings, DetectedSource?> RecogniseAddress { get; init; } = _ => null;

    /// <summary>Whether a document is of this type.</summary>
    internal Func<string, bool> RecogniseContent { get; init; } = _ => false;

    /// <summary>Checks the rules that the lists above cannot state.</summary>
    internal Func<SourceSettings, Core.Settings.SettingFault?> Check { get; init; } = _ => null;

    /// <summary>The stream of this name, or the default one if there is no name.</summary>
    public StreamKind? FindStream(string? name, bool loggedIn) =>
        string.IsNullOrEmpty(name)
            ? Streams.FirstOrDefault(stream => loggedIn || !stream.NeedsLogin)
            : Streams.FirstOrDefault(stream => stream.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
}

/// <summary>One of the lists that a server offers, such as a home timeline or the posts with a tag.</summary>
public sealed record StreamKind(string Name, string Label, params IReadOnlyList<SourceKey> Keys)
{
    public bool NeedsLogin { get; init; }

    /// <summary>The stream is read from a connection that stays open.</summary>
    public bool IsLive { get; init; }
}

/// <summary>A setting that a type or a stream takes, with its label and hint for the form.</summary>
/// <param name="Name">A property of <see cref="SourceSettings"/>.</param>
public sealed record SourceKey(string Name, string Label, string Hint)
{
    public bool IsRequired { get; init; }

    /// <summary>Empty for free text.</summary>
    public IReadOnlyList<string> Choices { get; init; } = [];

    /// <summary>The value is a CSS selector. The form keeps such keys folded away, as few readers need them.</summary>
    public bool IsSelector { get; init; }

    public bool IsSecret => SourceSettings.SecretKeys.Contains(Name);

    internal static SourceKey Username { get; } = new(nameof(SourceSettings.Username), "Username", "");

    internal static SourceKey Password { get; } = new(nameof(SourceSettings.Password), "Password", "");

    internal static SourceKey Token { get; } =
        new(nameof(SourceSettings.Token), "Token", "An access token that may read, and write if you want to send.");

    internal static SourceKey Tag { get; } =
        new(nameof(SourceSettings.Tag), "Tag", "With or without its #.") { IsRequired = true };

    internal static SourceKey User(string hint) => new(nameof(SourceSettings.User), "User", hint) { IsRequired = true };

    internal static SourceKey List(string hint) => new(nameof(SourceSettings.List), "List", hint) { IsRequired = true };
}

/// <summary>The settings that a type reads from an address or a handle.</summary>
/// <param name="IsSure">No other type has addresses of this form. Otherwise the server has to confirm it.</param>
internal sealed record DetectedSource(SourceSettings Settings, bool IsSure = false);
