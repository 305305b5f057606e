using BusyBirdNet.Cards;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources.FullText;
using BusyBirdNet.Sources.Pictures;

namespace BusyBirdNet.Pictures;

/// <summary>What one try at keeping a status came to.</summary>
/// <param name="Revision">That of the body whose pictures were kept.</param>
internal sealed record KeepResult(int Revision, bool LacksArticle, bool LacksPictures);

/// <summary>Fetches one starred status's article, and then its pictures.</summary>
internal sealed class StarKeeper(
    IStatusStore store,
    TimelineCatalog timelines,
    StarredArticles articles,
    PictureLinks links,
    PictureLoader loader,
    KeptPictures kept
)
{
    private const int MaxPictures = 300;
    private const long MaxBytes = 100 << 20;

    // A site that does not answer would otherwise cost the time limit for each of its pictures.
    private const int MaxFailuresPerHost = 3;

    /// <summary>What the result lacks is worth another try. Null if the status has gone.</summary>
    public async Task<KeepResult?> KeepAsync(long sequence, bool withArticle, CancellationToken cancellation)
    {
        var lacksArticle = false;
        if (withArticle && store.Find(sequence) is { } summary)
        {
            lacksArticle = !await articles.TryCompleteAsync(summary, cancellation);
        }

        var entry = store.Find(sequence);
        if (
            entry is null
            || store.Load(entry) is not { } status
            || timelines.Find(entry.TimelineId) is not { } timeline
        )
        {
            return null;
        }

        var trust = links.TrustOf(entry, status.ToElementToRead());
        var pictures = ListAddresses(status, timeline).Select(address => new RemoteFile(address, trust));
        var hasAll = await TryKeepAllAsync(sequence, pictures, cancellation);
        return new KeepResult(entry.Revision, lacksArticle, LacksPictures: !hasAll);
    }

    /// <summary>What the dashboard would load for the status, as an article or as a card.</summary>
    private static IEnumerable<string> ListAddresses(Status status, Timeline timeline)
    {
        var collector = new AddressCollector();
        PictureTags.Rewrite(CardContent.Render(status, timeline, new CardOptions(Unfolded: true)), collector);
        PictureTags.Rewrite(CardContent.Render(status, timeline), collector);
        return collector.Addresses.Distinct().Take(MaxPictures);
    }

    private async Task<bool> TryKeepAllAsync(
        long sequence,
        IEnumerable<RemoteFile> pictures,
        CancellationToken cancellation
    )
    {
        var failedHosts = new List<string?>();
        foreach (var picture in pictures.Where(picture => !kept.Has(sequence, picture.Address)))
        {
            if (kept.BytesOf(sequence) >= MaxBytes)
            {
                break;
            }

            var host = WebAddress.Parse(picture.Address)?.Authority;
            var isHostDown = failedHosts.Count(failed => failed == host) >= MaxFailuresPerHost;
            if (!await TryKeepAsync(sequence, picture, isHostDown, cancellation))
            {
                failedHosts.Add(host);
            }
        }

        return failedHosts.Count == 0;
    }

    private async Task<bool> TryKeepAsync(
        long sequence,
        RemoteFile picture,
        bool isHostDown,
        CancellationToken cancellation
    )
    {
        var loaded = isHostDown
            ? loader.LoadCached(picture)
            : await loader.LoadAsync(picture, isRepeat: false, cancellation);

        // A status that was moved has a new number, and its site may have gone since its pictures were kept.
        await using var content = loaded.File?.Content ?? kept.OpenAny(picture.Address);
        if (content is null)
        {
            return loaded.Failure is { MayPass: false };
        }

        await kept.AddAsync(sequence, picture.Address, content);
        return true;
    }

    private sealed class AddressCollector : IAddressMap
    {
        public List<string> Addresses { get; } = [];

        // So only the largest of several sizes is asked for.
        public bool IsKept(string address) => true;

        public string MapPicture(string address)
        {
            Addresses.Add(address);
            return address;
        }

        public string MapMedia(string address) => address;
    }
}
