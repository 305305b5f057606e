using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Cards;
using BusyBirdNet.Configuration;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Articles;
using BusyBirdNet.Sources.Pictures;

namespace BusyBirdNet.Pictures;

/// <summary>Makes the addresses by which the dashboard loads pictures, icons and media through the server.</summary>
internal sealed partial class PictureLinks(
    PictureSettings settings,
    PictureSigner signer,
    KeptPictures kept,
    SourceCatalog sources
) : ICardPictures
{
    // A request's first line may have 8 KiB, here and in nginx.
    private const int MaxTokenLength = 7_500;

    /// <summary>Changes when the same status would get other addresses.</summary>
    public string Version => field ??= signer.Sign(new SignedFile(new RemoteFile($"{settings}", PictureTrust.None)));

    public string Rewrite(string html, StatusEntry entry, JsonElement status)
    {
        var keptBy = entry.IsStarred ? entry.Sequence : 0;
        return Rewrite(html, new AddressMap(this, TrustOf(entry, status), keptBy, sources.FindByHash(entry.Source)));
    }

    /// <summary>For a headline, whose only picture is an icon or an avatar.</summary>
    public string RewriteHeadline(string html, Status status)
    {
        if (!html.Contains("<img", StringComparison.Ordinal))
        {
            return html;
        }

        // Only where no source tells how far the status is trusted is its body read.
        var hasSource = sources.FindByHash(status.Entry.Source) is not null;
        return Rewrite(html, status.Entry, hasSource ? default : status.ToElementToRead());
    }

    /// <summary>For markup that is not of a stored status.</summary>
    public string Rewrite(string html, PictureTrust trust) =>
        Rewrite(html, new AddressMap(this, trust, keptBy: 0, source: null));

    /// <summary>The source's own icon, or else the relative address at which that of its site is found.</summary>
    public Uri? IconOf(Source source) =>
        settings.SiteIcons && SiteIconFinder.IsNeededFor(source)
            ? new Uri($"pictures/icons/{source.Id}", UriKind.Relative)
            : source.Icon;

    public PictureTrust TrustOfSource(long hash) =>
        sources.FindByHash(hash) is { } source ? PictureTrust.Of(source) : PictureTrust.None;

    public PictureTrust TrustOf(StatusEntry entry, JsonElement status)
    {
        var source = sources.FindByHash(entry.Source);

        // An article is its site's work, whoever brought the link to it.
        if (FullTextStatus.HasArticle(status) && !LinksToOwnHost(status, source))
        {
            return PictureTrust.None;
        }

        if (source is not null)
        {
            return PictureTrust.Of(source);
        }

        // An imported item, or one whose source was removed, still names the type of its source.
        var isFromScript = status.Field("busybird").Field("source").Text("type") is null;
        return isFromScript ? PictureTrust.Owner : PictureTrust.None;
    }

    private static bool LinksToOwnHost(JsonElement status, Source? source) =>
        WebAddress.Parse(source?.Settings.Url) is { } feed && feed.IdnHost == FullTextStatus.PageOf(status)?.IdnHost;

    [GeneratedRegex(@"^[A-Za-z0-9][A-Za-z0-9._-]{0,59}\z")]
    private static partial Regex PlainName();

    private string Rewrite(string html, AddressMap map)
    {
        var changesNothing = !settings.Proxy && !settings.ProxyMedia && !map.IsForStarred;
        return changesNothing ? html : PictureTags.Rewrite(html, map);
    }

    private bool IsKept(long keptBy, string address) => kept.Has(keptBy, address);

    private string LinkToPicture(RemoteFile picture, long keptBy)
    {
        if (!settings.Proxy && !IsKept(keptBy, picture.Address))
        {
            return picture.Address;
        }

        // The name is only what a browser offers when the picture is saved.
        var name = PictureTags.FileNameOf(picture.Address);
        var ending = name is not null && PlainName().IsMatch(name) ? name : "picture";
        return $"pictures/{TokenFor(new SignedFile(picture, KeptBy: keptBy))}/{ending}";
    }

    private string LinkToMedia(RemoteFile media) =>
        settings.ProxyMedia ? $"pictures/{TokenFor(new SignedFile(media, IsMedia: true))}/media" : media.Address;

    private string TokenFor(SignedFile file)
    {
        var token = signer.Sign(file);
        return token.Length <= MaxTokenLength ? token : PictureRoutes.TooLongToken;
    }

    private sealed class AddressMap(PictureLinks links, PictureTrust trust, long keptBy, Source? source) : IAddressMap
    {
        public bool IsForStarred => keptBy != 0;

        public bool IsKept(string address) => links.IsKept(keptBy, address);

        public string MapPicture(string address)
        {
            // The source's icon is trusted as the source is, even above an article from elsewhere.
            var isIcon = address == source?.Icon?.OriginalString;
            return links.LinkToPicture(new RemoteFile(address, isIcon ? PictureTrust.Of(source!) : trust), keptBy);
        }

        public string MapMedia(string address) => links.LinkToMedia(new RemoteFile(address, trust));
    }
}
