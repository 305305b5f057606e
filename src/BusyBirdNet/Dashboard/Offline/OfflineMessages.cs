using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Dashboard.Reading;

namespace BusyBirdNet.Dashboard.Offline;

// The JSON of OfflineRoutes, in which a "key" is a status's sequence number.

/// <summary>What a browser should keep.</summary>
/// <param name="Build">Changes with the server's code, scripts and stylesheets.</param>
/// <param name="Scripts">Every script that a page may import.</param>
/// <param name="UpTo">The last arrival that was considered.</param>
/// <param name="Items">The most wanted first. The browser keeps as many as fit.</param>
/// <param name="Today">The keys of Today's picks, in their order.</param>
internal sealed record OfflinePlan(
    string Build,
    IReadOnlyList<string> Scripts,
    long UpTo,
    IReadOnlyList<OfflineView> Views,
    IReadOnlyList<OfflineItem> Items,
    IReadOnlyList<long> Today
);

/// <summary>A view that can be read offline.</summary>
/// <param name="Path">Its page, relative to the base and not escaped.</param>
/// <param name="Timelines">The ids of the timelines that it lists.</param>
internal sealed record OfflineView(string Path, string Title, IReadOnlyList<int> Timelines, ReadingSession Session);

/// <summary>What the browser needs to list a status, without its markup.</summary>
/// <param name="Version">Changes when the markup has to be fetched again.</param>
/// <param name="Source">The id of its source, if it has one.</param>
/// <param name="Place">Its place in the order by date, among the items of this plan.</param>
/// <param name="Date">Unix seconds.</param>
/// <param name="Also">The keys of the other statuses that its card carries.</param>
internal sealed record OfflineItem(
    long Key,
    string Version,
    int Timeline,
    string? Source,
    int Place,
    long Date,
    int Level,
    bool Acked,
    bool Starred,
    PinColor Pin,
    IReadOnlyList<long> Also
);

/// <summary>Asks for the markup of some items of a plan.</summary>
internal sealed record OfflineRowsRequest(OfflineRowRequest[] Items);

/// <param name="Also">As in the plan, so that the card names just what the browser takes it to carry.</param>
internal sealed record OfflineRowRequest(long Key, long[] Also);

/// <summary>A status in each <see cref="RowStyle"/>. All are empty if it has gone.</summary>
internal sealed record OfflineRows(string Headline, string Card, string Article);
