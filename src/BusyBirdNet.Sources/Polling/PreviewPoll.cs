using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources.Polling;

/// <summary>A first poll that stores nothing.</summary>
internal sealed class PreviewPoll(SourceSettings settings, PollHttpSession web, TimeProvider clock)
    : Poll(settings, web, [], clock)
{
    private const int Shown = 5;

    private readonly List<Listing> listings = [];

    public override bool WasListed(string key) => false;

    public override Task<int> StoreAsync(Listing listing, CancellationToken cancellation)
    {
        listings.Add(listing);
        return Task.FromResult(0);
    }

    public SourcePreview Result()
    {
        var statuses = listings
            .SelectMany(listing => listing.Statuses)
            .Where(status => status.State == ListedState.Present)
            .DistinctBy(status => status.Id)
            .ToList();
        var address = listings.Select(listing => listing.Address).LastOrDefault(found => found is not null)
            ?? Settings.Address;
        var title = Source.TitleOf(
            Settings,
            listings.Select(listing => listing.Title).LastOrDefault(found => found is not null)
        );
        return new SourcePreview(
            Settings.Kind.Name,
            address.AbsoluteUri,
            title,
            statuses.Count,
            [.. statuses.Take(Shown).Select(status => status.Build())],
            Settings
        );
    }
}
