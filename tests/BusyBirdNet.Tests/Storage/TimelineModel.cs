using System.Text;
using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Tests.Storage;

/// <summary>What <see cref="TimelineModel"/> knows of one status.</summary>
internal sealed record ModelRow(string Id, long CreatedAt, int Level, long? AckedAt, bool Starred, string Text)
{
    /// <summary>The id's UTF-8 in hexadecimal, which sorts as the store sorts ids.</summary>
    public string IdBytes { get; } = Convert.ToHexString(Encoding.UTF8.GetBytes(Id));

    public string? SourceId { get; init; }

    public bool Titled { get; init; }

    public bool Opened { get; init; }

    public bool AckedInBulk { get; init; }

    public long ArrivedAt { get; init; }

    public long Source => SourceId is null ? SourceHash.None : SourceHash.Of(SourceId);
}

/// <summary>
/// How a timeline should behave, written with plain lists. A change returns how many rows it touched.
/// </summary>
internal sealed class TimelineModel(string name, int keepAcked)
{
    private readonly HashSet<string> trimmed = [];
    private readonly HashSet<string> deleted = [];

    public string Name => name;

    public List<ModelRow> Rows { get; private set; } = [];

    public List<ModelRow> ByDate() =>
        [.. Rows.OrderByDescending(row => row.CreatedAt).ThenByDescending(row => row.IdBytes, StringComparer.Ordinal)];

    /// <summary>The API's order: the unacked first, then by the time of the ack, and by date within each.</summary>
    public List<ModelRow> Ordered() => [.. ByDate().OrderByDescending(row => row.AckedAt ?? long.MaxValue)];

    /// <summary>A trimmed id never comes back. A deleted one may be posted again, but not by a source.</summary>
    public int Add(ModelRow[] rows, bool fromSource)
    {
        var known = Rows.Select(row => row.Id).Concat(trimmed).ToHashSet();
        if (fromSource)
        {
            known.UnionWith(deleted);
        }

        var added = rows.Where(row => known.Add(row.Id)).ToList();
        Rows.AddRange(added);
        Trim();
        return added.Count;
    }

    public int Ack(AckRequest request, long now)
    {
        var unacked = Ordered().Where(row => row.AckedAt is null).Select(row => row.Id);
        var acksAll = request is { Ids: null, MaxId: null };
        var range = acksAll ? unacked : unacked.SkipWhile(id => id != request.MaxId);
        var chosen = range.Concat(request.Ids ?? []).ToHashSet();
        var named = request.Ids ?? [];
        var count = Change(
            row => row.AckedAt is null && chosen.Contains(row.Id) && IsWithinLimits(row, request),
            row => row with { AckedAt = now, AckedInBulk = !named.Contains(row.Id) }
        );
        Trim();
        return count;
    }

    public int Unack(string[] ids) =>
        Change(row => ids.Contains(row.Id), row => row with { AckedAt = null, AckedInBulk = false });

    public int Open(string[] ids) => Change(row => ids.Contains(row.Id), row => row with { Opened = true });

    /// <summary>An edit takes the text, the source and the title of the later version, and nothing else.</summary>
    public int Edit(ModelRow later) =>
        Change(
            row => row.Id == later.Id,
            row => row with { Text = later.Text, SourceId = later.SourceId, Titled = later.Titled }
        );

    public int Star(string[] ids) => Change(row => ids.Contains(row.Id), row => row with { Starred = true });

    public int Delete(string[] ids)
    {
        deleted.UnionWith(Rows.Select(row => row.Id).Intersect(ids));
        return Rows.RemoveAll(row => ids.Contains(row.Id));
    }

    private static bool IsWithinLimits(ModelRow row, AckRequest request)
    {
        var isOfSource = request.Source is null || row.Source == request.Source;
        var isTooLate = row.CreatedAt >= request.Before?.ToUnixTimeSeconds();
        return row.Level >= request.MinLevel && isOfSource && !isTooLate;
    }

    private int Change(Func<ModelRow, bool> isChosen, Func<ModelRow, ModelRow> change)
    {
        var before = Rows;
        Rows = [.. before.Select(row => isChosen(row) ? change(row) : row)];
        return before.Zip(Rows).Count(pair => pair.First != pair.Second);
    }

    private void Trim()
    {
        if (keepAcked == 0)
        {
            return;
        }

        var removable = Ordered().Where(row => row.AckedAt is not null && !row.Starred);
        trimmed.UnionWith(removable.Skip(keepAcked).Select(row => row.Id));
        Rows.RemoveAll(row => trimmed.Contains(row.Id));
    }
}
