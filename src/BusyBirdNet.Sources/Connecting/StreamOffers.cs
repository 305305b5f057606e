using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources.Bluesky;
using BusyBirdNet.Sources.Mastodon;
using BusyBirdNet.Sources.Sending;
using BusyBirdNet.Sources.Twitter;
using Microsoft.Extensions.DependencyInjection;

namespace BusyBirdNet.Sources.Connecting;

/// <summary>Offers an account's lists, tags, feeds and saved searches, and adds the chosen ones as sources.</summary>
public sealed class StreamOffers(SourceCatalog catalog, Accounts accounts, Profiles profiles, IServiceProvider services)
{
    /// <summary>How many pages of any one listing are read, as a server could page for ever.</summary>
    internal const int MaxPages = 10;

    private const int MaxOffers = 1000;
    private const int MaxTitleLength = 100;

    private static readonly Dictionary<string, Network> Networks = new()
    {
        [MastodonSource.Kind.Name] = new("lists and tags", MastodonOffers.ListAsync),
        [BlueskySource.Kind.Name] = new("feeds and lists", BlueskyOffers.ListAsync),
        [TwitterKind.Kind.Name] = new("lists and saved searches", TwitterOffers.ListAsync),
    };

    private readonly SendContextFactory contexts = services.GetRequiredService<SendContextFactory>();

    /// <summary>What the account's network offers, as in "lists and tags". Null if it offers nothing.</summary>
    public static string? Describe(Account account) => Networks.GetValueOrDefault(account.Kind.Name)?.Description;

    /// <exception cref="RefusedException">No source has this login any more.</exception>
    public Account RequireAccount(string id) =>
        accounts.Within(OwnSourceFinder.Everything).FirstOrDefault(account => account.Id == id)
        ?? throw new RefusedException("This account's login has changed; reload the page.", Refusal.NotFound);

    /// <exception cref="SourceException">The server could not be read.</exception>
    public async Task<IReadOnlyList<StreamOffer>> ListAsync(Account account, CancellationToken cancellation)
    {
        var offers = await Networks[account.Kind.Name].ListAsync(contexts.Create(account, cancellation));
        return
        [
            .. offers
                .DistinctBy(offer => (offer.Stream, offer.Value))
                .Take(MaxOffers)
                .Select(offer => offer with { Title = Excerpt.Line(offer.Title, MaxTitleLength) }),
        ];
    }

    /// <summary>For each offer that a source of any timeline reads already, that source.</summary>
    public Dictionary<StreamOffer, Source> FindAdded(Account account, IEnumerable<StreamOffer> offers)
    {
        var ownIds = account.Sources.Select(source => source.Id).ToHashSet();
        var candidates = catalog.All.Where(source => account.Settings.SharesIdsWith(source.Settings)).ToList();
        var added = new Dictionary<StreamOffer, Source>();
        foreach (var offer in offers)
        {
            if (candidates.Find(source => offer.IsReadBy(source.Settings, ownIds.Contains(source.Id))) is { } reader)
            {
                added[offer] = reader;
            }
        }

        return added;
    }

    /// <summary>Adds those that no source reads yet, with the account's login, and returns them.</summary>
    public async Task<IReadOnlyList<Source>> AddAsync(
        Account account,
        IReadOnlyList<StreamOffer> offers,
        Timeline timeline
    )
    {
        var login = account.Settings.LoginOnly();
        var profile = await profiles.FindSoonAsync(account);
        var fullHandle = profile.Handle is null ? null : SourceNames.FullHandle(login, profile.Handle);

        var added = new List<Source>();
        foreach (var offer in offers.Except(FindAdded(account, offers).Keys))
        {
            var settings = offer.ApplyTo(login) with { Name = SourceNames.Create(offer.Title, fullHandle) };
            added.Add(await catalog.AddAsync(timeline, settings));
        }

        return added;
    }

    private sealed record Network(string Description, Func<SendContext, Task<List<StreamOffer>>> ListAsync);
}
