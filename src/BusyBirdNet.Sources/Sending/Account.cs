namespace BusyBirdNet.Sources.Sending;

/// <summary>A login on a network, as one or more sources hold it. Without a login it can still read a thread.</summary>
public sealed class Account
{
    internal Account(string id, Sender sender, SourceSettings settings, IReadOnlyList<Source> sources, bool hasLogin)
    {
        Id = id;
        Sender = sender;
        Settings = settings;
        Sources = sources;
        HasLogin = hasLogin;
    }

    public string Id { get; }

    public bool HasLogin { get; }

    /// <summary>The first is the one whose login is used.</summary>
    public IReadOnlyList<Source> Sources { get; }

    public SourceKind Kind => Settings.Kind;

    public Abilities Abilities => Kind.Abilities!;

    public string Host => Settings.Address.Authority;

    internal Sender Sender { get; }

    internal SourceSettings Settings { get; }

    /// <summary>Null for an account that no source holds, such as this instance's twtxt file.</summary>
    internal Source? LoginSource => Sources.Count > 0 ? Sources[0] : null;

    /// <summary>The type and host, which stay the same when the token is replaced.</summary>
    internal string Server => $"{Kind.Name} {Host}";

    public bool Can(Verb verb) => HasLogin && Abilities.Verbs.Contains(verb);
}
