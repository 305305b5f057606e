using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Core.Queries;

/// <summary>
/// Narrows a search. It may name too many statuses, as each is checked afterwards, but never too few.
/// </summary>
public interface ISearchIndex
{
    /// <summary>The sequence numbers of the statuses that may match, in any order; null if any may.</summary>
    /// <param name="near">If given, only these statuses are asked about.</param>
    /// <param name="most">The index may stop on finding more than this.</param>
    List<long>? Candidates(Query query, IReadOnlyList<StatusEntry>? near, int most, CancellationToken cancellation);
}
