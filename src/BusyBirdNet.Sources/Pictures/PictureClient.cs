using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources.Pictures;

/// <summary>
/// Requests pictures and media through the outbound guard. It has its own slots, so that polls and pictures never
/// wait for each other.
/// </summary>
internal sealed class PictureClient(
    OutboundSettings settings,
    Limits limits,
    GuardedHttpClient client,
    SourceCatalog sources,
    TimeProvider clock
)
{
    private readonly RequestSlots downloadSlots = CreateSlots(perHost: 6, overall: 48);

    // The fetcher's own slots end with the headers, and so are not what limits downloads.
    private readonly Fetcher fetcher = new(settings, limits, client, CreateSlots(1_000, 1_000), clock);

    /// <summary>A request with no login and no cookie, as the browser's would have had none of the source's.</summary>
    public async Task<FetchRequest> CreateRequestAsync(RemoteFile file, CancellationToken cancellation)
    {
        var address = WebAddress.Parse(file.Address) ?? throw new SourceException("The address is not a web address.");
        var mayBePrivate = await MayBePrivateAsync(address, file.Trust, cancellation);

        var noLogin = new Credentials(address, (_, _) => null, new Dictionary<string, string>());
        return new FetchRequest(new FetchTarget(address, mayBePrivate), noLogin)
        {
            IsForAccount = true,
            Source = address.IdnHost == file.Trust.Host ? FindPinningSource(address) : null,
        };
    }

    /// <summary>Reads a body within a slot and the time limit.</summary>
    /// <exception cref="SourceException">There was no answer, or not a successful one.</exception>
    public Task<FetchResponse> DownloadAsync(
        FetchRequest request,
        Func<FetchResponse, Stream, CancellationToken, Task> read,
        CancellationToken cancellation
    ) =>
        downloadSlots.RunAsync(
            request.Target.Server,
            isPoll: false,
            () => DownloadInTimeAsync(request, read, cancellation),
            cancellation
        );

    /// <summary>Reads the body of a success with no slot or time limit, and returns any response.</summary>
    public Task<FetchResponse> StreamAsync(
        FetchRequest request,
        Func<FetchResponse, Stream, Task> read,
        CancellationToken cancellation
    ) => fetcher.StreamAsync(request, read, cancellation);

    public static SourceException ExplainRefusal(FetchResponse response) =>
        new($"{FetchErrors.Site(response.Address)} answered {response.Status}, and did not give the file.")
        {
            MayPass = response.IsRateLimited || response.Status >= 500,
        };

    private static RequestSlots CreateSlots(int perHost, int overall) =>
        new(new OutboundSettings { MaxRequestsPerHost = perHost, MaxRequests = overall }, new RightOfWay());

    private async Task<FetchResponse> DownloadInTimeAsync(
        FetchRequest request,
        Func<FetchResponse, Stream, CancellationToken, Task> read,
        CancellationToken cancellation
    )
    {
        using var deadline = new CancellationTokenSource(settings.Timeout, clock);
        using var linked = CancellationTokenSource.CreateLinkedTokenSource(cancellation, deadline.Token);
        try
        {
            var response = await StreamAsync(request, (head, body) => read(head, body, linked.Token), linked.Token);
            if (!response.IsSuccess)
            {
                throw ExplainRefusal(response);
            }

            return response;
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw FetchErrors.TimedOut(request.Target.Address, settings);
        }
    }

    private async Task<bool> MayBePrivateAsync(Uri address, PictureTrust trust, CancellationToken cancellation)
    {
        if (trust.Host is not { } sourceHost)
        {
            return trust == PictureTrust.Owner;
        }

        // A public source must not get into the owner's network by changing its DNS records after a poll.
        if (client.IsPublicSource(sourceHost))
        {
            return false;
        }

        if (address.IdnHost == sourceHost)
        {
            return true;
        }

        return trust.CoversNetwork
            && await client.IsPrivateHostAsync(address.IdnHost, cancellation)
            && await client.IsPrivateHostAsync(sourceHost, cancellation);
    }

    private SourceSettings? FindPinningSource(Uri address) =>
        sources
            .All.Select(source => source.Settings)
            .FirstOrDefault(source => source.Certificate is not null && HostNames.AreSame(source.Address, address));
}
