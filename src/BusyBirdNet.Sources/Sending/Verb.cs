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

/// <summary>What each <see cref="Verb"/> is called, and what it needs.</summary>
public static class Verbs
{
    public static string Name(this Verb verb) => verb.ToString().ToLowerInvariant();

    /// <summary>The action carries a draft.</summary>
    public static bool Writes(this Verb verb) => verb is Verb.Post or Verb.Reply or Verb.Edit;

    /// <summary>Done twice, the action would leave two posts.</summary>
    public static bool Creates(this Verb verb) => verb is Verb.Post or Verb.Reply or Verb.Repost;

    /// <summary>The action is done to an existing post.</summary>
    public static bool NeedsTarget(this Verb verb) => verb is not (Verb.Post or Verb.Register);
}
