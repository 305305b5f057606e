using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Sources.Pictures;

/// <summary>Finds the icon of a source's site: one that its front page names, or else <c>/favicon.ico</c>.</summary>
public sealed class SiteIconFinder
{
    private const int MaxPageBytes = 256 * 1024;
    private const int MaxIconMiB = 1;
    private const int MaxLinksTried = 2;

    private static readonly TimeSpan FreshFor = TimeSpan.FromDays(30);

    private readonly PictureClient client;
    private readonly PictureDownloader downloader;
    private readonly IStatusStore store;

    internal SiteIconFinder(PictureClient client, PictureDownloader downloader, IStatusStore store)
    {
        this.client = client;
        this.downloader = downloader;
        this.store = store;
    }

    /// <summary>Until a poll has succeeded, it is not known whether the source has an icon of its own.</summary>
    public static bool IsNeededFor(Source source) =>
        source is { Icon: null, Health.LastSuccess: not null } && PictureTrust.IsPublication(source.Type);

    /// <summary>The front page of the site that the feed names as its own, or else of the feed's host.</summary>
    public RemoteFile? FindSite(Source source)
    {
        var latest = store.List(new StatusQuery(source.TimelineId) { Source = source.Hash, ByDate = true }, 1);
        var status = latest.Count > 0 ? store.Load(latest[0])?.ToElementToRead() : null;
        var named = WebAddress.Parse(status?.Field("busybird").Field("source").Text("url"));
        if ((named ?? WebAddress.Parse(source.Settings.Url)) is not { } site)
        {
            return null;
        }

        var frontPage = site.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped) + "/";
        return new RemoteFile(frontPage, PictureTrust.Of(source));
    }

    /// <param name="output">It must be able to seek. It is left empty if the site has no icon.</param>
    public async Task<Download> DownloadAsync(RemoteFile site, Stream output, CancellationToken cancellation)
    {
        try
        {
            var request = await client.CreateRequestAsync(site, cancellation);
            var usual = request.Target with { Address = new Uri(request.Target.Address, "/favicon.ico") };
            var named = await ReadNamedIconsAsync(request, cancellation);
            foreach (var icon in named.Append(usual).DistinctBy(target => target.Address))
            {
                if (await TrySaveAsync(request with { Target = icon }, output, cancellation))
                {
                    break;
                }
            }

            return new Download(FreshFor);
        }
        catch (SourceException error)
        {
            return Download.Failed(error);
        }
    }

    private async Task<List<FetchTarget>> ReadNamedIconsAsync(FetchRequest request, CancellationToken cancellation)
    {
        byte[] start = [];

        async Task ReadStartAsync(FetchResponse _, Stream body, CancellationToken limited)
        {
            var buffer = new byte[MaxPageBytes];
            var count = await body.ReadAtLeastAsync(buffer, buffer.Length, throwOnEndOfStream: false, limited);
            start = buffer[..count];
        }

        try
        {
            var page = await client.DownloadAsync(request with { Accept = "text/html" }, ReadStartAsync, cancellation);
            var icons = IconLinks.Read(Charsets.Decode(start, page.Charset), page.Address);
            return [.. icons.Take(MaxLinksTried).Select(page.TargetFor)];
        }
        catch (SourceException error) when (!error.MayPass)
        {
            return [];
        }
    }

    private async Task<bool> TrySaveAsync(FetchRequest request, Stream output, CancellationToken cancellation)
    {
        try
        {
            await downloader.SaveAsync(request, output, MaxIconMiB, cancellation);
            return true;
        }
        catch (SourceException error) when (!error.MayPass || request.Target.Address.AbsolutePath != "/favicon.ico")
        {
            output.SetLength(0);
            return false;
        }
    }
}
