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

    /// <summary>Every account that can post can quote: in its network's own way, or else with a link.</summary>
    Quote,
    Follow,
    Unfollow,
    Mute,
    Unmute,
    Block,
    Unblock,
}

/// <summary>What each <see cref="Verb"/> is called, and what it needs.</summary>
public static class Verbs
{
    internal static IReadOnlyList<Verb> OnAuthor { get; } =
    [Verb.Follow, Verb.Unfollow, Verb.Mute, Verb.Unmute, Verb.Block, Verb.Unblock];

    public static string Name(this Verb verb) => verb.ToString().ToLowerInvariant();

    /// <summary>The action carries a draft.</summary>
    public static bool Writes(this Verb verb) => verb is Verb.Post or Verb.Reply or Verb.Quote or Verb.Edit;

    /// <summary>Done twice, the action would leave two posts.</summary>
    public static bool Creates(this Verb verb) => verb is Verb.Post or Verb.Reply or Verb.Quote or Verb.Repost;

    /// <summary>The action is done to an existing post.</summary>
    public static bool NeedsTarget(this Verb verb) => verb is not (Verb.Post or Verb.Register);

    /// <summary>The action is done to the author of a post.</summary>
    public static bool ConcernsAuthor(this Verb verb) => OnAuthor.Contains(verb);
}
