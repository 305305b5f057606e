using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Publishing;

/// <summary>A timeline by date, each status in a form that is made once. Strangers can ask for it, so a request costs little and has an end.</summary>
internal sealed class NewestStatuses<T>(IStatusStore store, Func<Status, T> read, Func<T, int> sizeOf)
    where T : class
{
    private const int Furthest = 50_000;
    private const int Stride = 250;

    private readonly RecentCache<(long Sequence, ushort Revision), T> made = new(64 << 20, sizeOf);

    public IEnumerable<T> From(int timelineId, int minLevel)
    {
        var query = new StatusQuery(timelineId) { ByDate = true, MinLevel = minLevel };
        for (var walked = 0; walked < Furthest; walked += Stride)
        {
            var entries = store.List(query, Stride + 1);
            foreach (var form in entries.Take(Stride).Select(FormOf).OfType<T>())
            {
                yield return form;
            }

            if (entries.Count <= Stride)
            {
                yield break;
            }

            query = query with { From = entries[Stride] };
        }
    }

    private T? FormOf(StatusEntry entry) =>
        made.Find((entry.Sequence, entry.Revision))
        ?? (store.Load(entry) is { } status ? made.Keep((entry.Sequence, entry.Revision), read(status)) : null);
}
