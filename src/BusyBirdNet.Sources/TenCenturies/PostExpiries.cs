using System.Text.Json;

namespace BusyBirdNet.Sources.TenCenturies;

/// <summary>Keeps in the cursor when each post expires, and deletes the posts that are due.</summary>
internal sealed class PostExpiries(Poll poll)
{
    private const string Slot = "expiries";
    private const int MaxRemembered = 2000;

    private static readonly DateTimeOffset Never = DateTimeOffset.MaxValue;

    private readonly Dictionary<string, DateTimeOffset> expiries = poll.ReadCursor<Dictionary<string, DateTimeOffset>>(
        Slot
    ) ?? [];

    public async Task DeleteExpiredAsync(CancellationToken cancellation)
    {
        var expiredIds = expiries
            .Where(expiry => expiry.Value <= poll.Clock.GetUtcNow())
            .Select(expiry => expiry.Key)
            .ToList();
        if (expiredIds.Count == 0)
        {
            return;
        }

        foreach (var id in expiredIds)
        {
            expiries.Remove(id);
        }

        poll.WriteCursor(Slot, expiries);
        await poll.StoreAsync(new Listing(null, expiredIds.ConvertAll(ListedStatus.Deletion)), cancellation);
    }

    /// <summary>Notes the expiries of these posts, including those that an edit has moved or removed.</summary>
    public void Track(IEnumerable<JsonElement> posts, TenCenturiesMapper mapper)
    {
        foreach (var post in posts)
        {
            var id = mapper.Id(post);
            var expiresAt = TenCenturiesMapper.ExpiresAt(post);
            if (expiresAt > poll.Clock.GetUtcNow() || expiries.ContainsKey(id))
            {
                expiries[id] = expiresAt ?? Never;
            }
        }

        var soonest = expiries
            .Where(expiry => expiry.Value < Never)
            .OrderBy(expiry => expiry.Value)
            .Take(MaxRemembered);
        poll.WriteCursor(Slot, soonest.ToDictionary());
    }

    /// <summary>Asks for a poll at the time when the next post expires.</summary>
    public void ScheduleNextPoll()
    {
        if (expiries.Count > 0)
        {
            poll.RequestPollAt(expiries.Values.Min());
        }
    }
}
