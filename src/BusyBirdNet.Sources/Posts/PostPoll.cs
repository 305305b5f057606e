namespace BusyBirdNet.Sources.Posts;

/// <summary>A poll in which people vote. It is serialised into the status as it is.</summary>
internal sealed record PostPoll(
    IReadOnlyList<PostPollOption> Options,
    int? Voters,
    bool Multiple,
    bool Expired,
    string? ExpiresAt
);

/// <summary>One of the answers that a <see cref="PostPoll"/> offers.</summary>
internal sealed record PostPollOption(string Title, int? Votes);
