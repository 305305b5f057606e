using System.Globalization;
using BusyBirdNet.Configuration;
using BusyBirdNet.Core;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Pictures;

namespace BusyBirdNet.Pictures;

/// <summary>Serves pictures, icons and media to the owner's dashboard.</summary>
internal static class PictureRoutes
{
    /// <summary>Stands for an address that would not fit in a request.</summary>
    public const string TooLongToken = "too-long";

    // Opened in a tab of its own, an SVG is a document. This leaves it no script, no request and no origin.
    private const string ContentPolicy =
        "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:; "
        + "frame-ancestors 'none'; sandbox";

    private static readonly TimeSpan KeptFreshness = TimeSpan.FromDays(30);
    private static readonly TimeSpan RestWithoutIcon = TimeSpan.FromHours(1);

    public static IServiceCollection AddPictures(this IServiceCollection services) =>
        services
            .AddPictureFetching()
            .AddSingleton(provider => SettingsOf(provider.GetRequiredService<ServerConfiguration>()))
            .AddSingleton<PictureSigner>()
            .AddSingleton<PictureLinks>()
            .AddSingleton<PictureCache>()
            .AddSingleton<PictureLoader>()
            .AddSingleton<KeptPictures>()
            .AddSingleton<StarKeeper>()
            .AddSingleton<StarLedger>()
            .AddSingleton<StarSchedule>()
            .AddHostedService<StarWorker>();

    public static void MapPictures(this IEndpointRouteBuilder app)
    {
        app.MapGet("/pictures/icons/{id}", ServeIconAsync);
        app.MapGet("/pictures/{token}/{file}", ServeAsync);
    }

    // The demo's sites are made up, and it asks the network for nothing.
    private static PictureSettings SettingsOf(ServerConfiguration configuration) =>
        configuration.Demo
            ? configuration.Settings.Pictures with
            {
                SiteIcons = false,
            }
            : configuration.Settings.Pictures;

    private static async Task ServeAsync(HttpContext context)
    {
        var services = context.RequestServices;
        var settings = services.GetRequiredService<PictureSettings>();
        var signed = Verify((string)context.GetRouteValue("token")!, services.GetRequiredService<PictureSigner>());
        if (signed.IsMedia)
        {
            RequireEnabled(settings.ProxyMedia, nameof(settings.ProxyMedia));
            Confine(context.Response);
            await services.GetRequiredService<MediaRelay>().RelayAsync(signed.File, context);
            return;
        }

        var kept = services.GetRequiredService<KeptPictures>();
        if (kept.Open(signed.KeptBy, signed.File.Address) is { } copy)
        {
            await SendAsync(context, new CachedFile(copy, KeptFreshness));
            return;
        }

        RequireEnabled(settings.Proxy, nameof(settings.Proxy));
        var loader = services.GetRequiredService<PictureLoader>();
        var loaded = await SlowReplies.WaitAsync(context, (isRepeat, wait) =>
            loader.LoadAsync(signed.File, isRepeat, wait)
        );
        if (loaded is not null)
        {
            await SendAsync(context, loaded.File ?? OpenAnyCopy(kept, signed.File, loaded.Failure!));
        }
    }

    private static async Task ServeIconAsync(HttpContext context)
    {
        var services = context.RequestServices;
        RequireEnabled(services.GetRequiredService<PictureSettings>().SiteIcons, nameof(PictureSettings.SiteIcons));
        var source = services.GetRequiredService<SourceCatalog>().Find((string)context.GetRouteValue("id")!);
        var isNeeded = source is not null && SiteIconFinder.IsNeededFor(source);
        if (!isNeeded || services.GetRequiredService<SiteIconFinder>().FindSite(source!) is not { } site)
        {
            SendNoIcon(context.Response);
            return;
        }

        var loader = services.GetRequiredService<PictureLoader>();
        var loaded = await SlowReplies.WaitAsync(context, (isRepeat, wait) =>
            loader.LoadIconAsync(site, isRepeat, wait)
        );
        if (loaded?.File is { Content.Length: > 0 } icon)
        {
            await SendAsync(context, icon);
        }
        else if (loaded is not null)
        {
            loaded.File?.Content.Dispose();
            SendNoIcon(context.Response);
        }
    }

    private static SignedFile Verify(string token, PictureSigner signer)
    {
        if (token == TooLongToken)
        {
            throw new RefusedException("The picture's address is too long to be loaded through the server.");
        }

        return signer.Verify(token)
            ?? throw new RefusedException("This address was not signed by this server.", Refusal.Forbidden);
    }

    private static void RequireEnabled(bool isEnabled, string setting)
    {
        if (!isEnabled)
        {
            throw new RefusedException($"The setting BusyBird.Pictures.{setting} is off.", Refusal.NotFound);
        }
    }

    private static CachedFile OpenAnyCopy(KeptPictures kept, RemoteFile picture, Download failure) =>
        new(kept.OpenAny(picture.Address) ?? throw new SourceException(failure.Error!), TimeSpan.Zero);

    private static async Task SendAsync(HttpContext context, CachedFile file)
    {
        await using var content = file.Content;
        var head = new byte[Math.Min(content.Length, ImageFormats.HeadBytes)];
        await content.ReadExactlyAsync(head, context.RequestAborted);

        var response = context.Response;
        response.ContentType = ImageFormats.TypeOf(head) ?? throw new SourceException("The stored picture is damaged.");
        response.ContentLength = content.Length;
        Confine(response);
        AllowCaching(response, file.FreshFor);
        await response.Body.WriteAsync(head, context.RequestAborted);
        await content.CopyToAsync(response.Body, context.RequestAborted);
    }

    // Having no icon is not an error. The page shows the source's initial.
    private static void SendNoIcon(HttpResponse response)
    {
        response.StatusCode = StatusCodes.Status204NoContent;
        AllowCaching(response, RestWithoutIcon);
    }

    private static void Confine(HttpResponse response)
    {
        response.Headers.ContentSecurityPolicy = ContentPolicy;
        response.Headers["Cross-Origin-Resource-Policy"] = "same-origin";
    }

    private static void AllowCaching(HttpResponse response, TimeSpan freshFor)
    {
        var seconds = (long)Math.Max(0, freshFor.TotalSeconds);
        response.Headers.CacheControl = string.Create(CultureInfo.InvariantCulture, $"private, max-age={seconds}");
    }
}
