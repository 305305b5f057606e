using BusyBirdNet.Text;

namespace BusyBirdNet.Exchange;

/// <summary>What an import has added.</summary>
/// <param name="Count">The number of new sources if the file lists sources, and otherwise of new statuses.</param>
/// <param name="Known">The number of sources that were there already; null unless the file lists sources.</param>
/// <param name="Problems">A sentence for each thing that was left out or needs attention.</param>
/// <param name="Statuses">The number of new statuses, for an archive that has both sources and statuses.</param>
internal sealed record ImportResult(
    int Count,
    int? Known = null,
    IReadOnlyList<string>? Problems = null,
    int? Statuses = null
)
{
    public int NewStatuses() => Known is null ? Count : Statuses ?? 0;

    /// <summary>The counts of two parts of a file together.</summary>
    public ImportResult Plus(ImportResult other)
    {
        var statuses = NewStatuses() + other.NewStatuses();
        if (Known is null && other.Known is null)
        {
            return new ImportResult(statuses);
        }

        var known = (Known ?? 0) + (other.Known ?? 0);
        return new ImportResult(NewSources() + other.NewSources(), known, Statuses: statuses > 0 ? statuses : null);
    }

    public string Summary()
    {
        var added = Known is null ? Wording.Statuses(Count) : Wording.Sources(Count);
        var statuses = Statuses is null ? "" : $" and {Wording.Statuses(Statuses.Value)}";
        var known = Known > 0 ? $"; {Wording.Number(Known.Value)} already there" : "";
        var problems = Problems is { Count: > 0 } ? $"; {Wording.Number(Problems.Count)} to look at" : "";
        return $"Added {added}{statuses}{known}{problems}.";
    }

    private int NewSources() => Known is null ? 0 : Count;
}
