using BusyBirdNet.Text;

namespace BusyBirdNet.Exchange;

/// <summary>What an import has added.</summary>
/// <param name="Count">The number of new statuses, or of new sources.</param>
/// <param name="Known">The number of sources that were there already; null unless the file is OPML.</param>
/// <param name="Problems">A sentence for each outline that was left out or needs attention.</param>
internal sealed record ImportResult(int Count, int? Known = null, IReadOnlyList<string>? Problems = null)
{
    public string Summary()
    {
        if (Known is null)
        {
            return $"Added {Wording.Statuses(Count)}.";
        }

        var known = Known > 0 ? $"; {Wording.Number(Known.Value)} already there" : "";
        var problems = Problems is { Count: > 0 } ? $"; {Wording.Number(Problems.Count)} to look at" : "";
        return $"Added {Wording.Sources(Count)}{known}{problems}.";
    }
}
