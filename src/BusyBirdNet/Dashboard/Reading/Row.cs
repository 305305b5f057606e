using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Dashboard.Reading;

/// <summary>One row of the list: a status's card, or a run of statuses that are below the threshold.</summary>
/// <param name="Entry">The status of a card. Null for a hidden run.</param>
/// <param name="Run">The <see cref="ListRange"/> of a hidden run, as text.</param>
/// <param name="Hidden">How many statuses the run hides.</param>
public sealed record Row(StatusEntry? Entry, string? Run = null, int Hidden = 0)
{
    /// <summary>The other statuses of the card's story, which have no rows of their own.</summary>
    public IReadOnlyList<StatusEntry> Also { get; init; } = [];
}
