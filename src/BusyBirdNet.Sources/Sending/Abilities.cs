namespace BusyBirdNet.Sources.Sending;

/// <summary>Something that an account does on its network.</summary>
public enum Verb
{
    Post,
    Reply,
    Edit,
    Delete,
    Repost,
    Unrepost,
    Like,
    Unlike,
    Pin,
    Unpin,
    Register,
}

/// <summary>What a network declares that its accounts can do. Cards, the compose box, the API and the command all follow from this.</summary>
public sealed record Abilities(params IReadOnlyList<Verb> Verbs)
{
    /// <summary>The network's own word.</summary>
    public string LikeLabel { get; init; } = "Like";

    public string RepostLabel { get; init; } = "Repost";

    public IReadOnlyList<Visibility> Visibilities { get; init; } = [Visibility.Public];

    /// <summary>It can fold a post behind a content warning.</summary>
    public bool TakesWarning { get; init; }

    /// <summary>It can reply to any page on the web.</summary>
    public bool AnswersPages { get; init; }

    /// <summary>What a post may have besides its text, visibility and warning.</summary>
    public IReadOnlyList<DraftField> Fields { get; init; } = [];

    /// <summary>The fields of every network, each once.</summary>
    public static IEnumerable<DraftField> AllFields =>
        SourceTypes.All.SelectMany(kind => kind.Abilities?.Fields ?? []).DistinctBy(declared => declared.Name);

    /// <summary>False if the account is a file that this instance serves, and so has no host to be named by.</summary>
    internal bool HasServer { get; init; } = true;

    /// <summary>Its <see cref="Sending.Sender"/>.</summary>
    internal Type Sender { get; init; } = typeof(Sender);
}

public static class Verbs
{
    public static string Name(this Verb verb) => verb.ToString().ToLowerInvariant();

    /// <summary>It carries a draft.</summary>
    public static bool Writes(this Verb verb) => verb is Verb.Post or Verb.Reply or Verb.Edit;

    /// <summary>Done twice, it would leave two.</summary>
    public static bool Creates(this Verb verb) => verb is Verb.Post or Verb.Reply or Verb.Repost;

    public static bool NeedsTarget(this Verb verb) => verb is not (Verb.Post or Verb.Register);
}
