namespace BusyBirdNet.Sources.Sending;

/// <summary>
/// The declaration of what a network's accounts can do. Cards, the compose box, the API and the command all follow
/// from this.
/// </summary>
public sealed record Abilities(params IReadOnlyList<Verb> Verbs)
{
    /// <summary>The network's own word for a like.</summary>
    public string LikeLabel { get; init; } = "Like";

    public string RepostLabel { get; init; } = "Repost";

    public IReadOnlyList<Visibility> Visibilities { get; init; } = [Visibility.Public];

    /// <summary>The network can fold a post behind a content warning.</summary>
    public bool TakesWarning { get; init; }

    /// <summary>How many pictures a post can have.</summary>
    public int MaxPictures { get; init; }

    /// <summary>The network can reply to any page on the web.</summary>
    public bool AnswersPages { get; init; }

    /// <summary>What a post may have besides its text, visibility and warning.</summary>
    public IReadOnlyList<DraftField> Fields { get; init; } = [];

    /// <summary>The fields of every network, each once.</summary>
    public static IEnumerable<DraftField> AllFields =>
        SourceTypes.All.SelectMany(kind => kind.Abilities?.Fields ?? []).DistinctBy(declared => declared.Name);

    /// <summary>False if the account is a file that this instance serves, and so has no host to be named by.</summary>
    internal bool HasServer { get; init; } = true;

    /// <summary>An account has a default visibility, which its owner can change on the network at any time.</summary>
    internal bool HasDefaultVisibility { get; init; }

    /// <summary>The network's subclass of <see cref="Sending.Sender"/>.</summary>
    internal Type Sender { get; init; } = typeof(Sender);

    /// <summary>With those that only some of the network's servers have.</summary>
    public IReadOnlyList<Visibility> VisibilitiesFor(Profile? profile) =>
        profile?.TakesLocal == true ? [.. Visibilities, Visibility.Local] : Visibilities;

    internal DraftField? FindField(string name) => Fields.FirstOrDefault(declared => declared.Name == name);
}
