namespace BusyBirdNet.Sources.Sending;

/// <summary>How a request would go for one account.</summary>
/// <param name="Account">The account's id.</param>
/// <param name="Length">As the account's network counts, with the opening.</param>
/// <param name="Opening">What is put before a reply's text, so that it reaches the author.</param>
/// <param name="IsCrosspost">A reply that this account can only send as a post of its own.</param>
/// <param name="Problem">Why the request cannot be sent, as a sentence.</param>
public sealed record Fit(
    string Account,
    string Name,
    int? Length,
    int? Limit,
    string Opening,
    bool IsCrosspost,
    string? Problem
)
{
    internal SendOperation Operation { get; init; } = null!;
}
