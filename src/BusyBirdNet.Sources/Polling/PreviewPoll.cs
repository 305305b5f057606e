using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources.Polling;

/// <summary>A first poll that stores nothing.</summary>
internal sealed class PreviewPoll(SourceSettings settings, PollHttpSession web, TimeProvider clock)
    : Poll(settings, web, [], clock)
{
    private const int MaxStatusesShown = 5;

    private readonly List<Listing> listings = [];

    public override bool IsPreview => true;

    public override bool WasListed(string key) => false;

    public override Task<int> StoreAsync(Listing listing, CancellationToken cancellation)
    {
        listings.Add(listing);
        return Task.FromResult(0);
    }

    public SourcePreview ToPreview()
    {
        var statuses = listings
            .SelectMany(listing => listing.Statuses)
            .Where(status => status.State == ListedState.Present)
            .DistinctBy(status => status.Id)
            .ToList();
        var address = listings.FindLast(listing => listing.Address is not null)?.Address ?? Settings.Address;
        var fetchedTitle = listings.FindLast(listing => listing.Title is not null)?.Title;
        return new SourcePreview(
            Settings.Kind.Name,
            address.AbsoluteUri,
            Source.TitleOf(Settings, fetchedTitle),
            listings.LastOrDefault()?.Total ?? statuses.Count,
            [.. statuses.Take(MaxStatusesShown).Select(status => status.Build())],
            Settings
        )
        {
            Feeds = OfferedFeeds,
            Lists = OfferedLists,
        };
    }
}
