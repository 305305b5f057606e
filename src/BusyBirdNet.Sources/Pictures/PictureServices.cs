using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Sources.FullText;
using Microsoft.Extensions.DependencyInjection;

namespace BusyBirdNet.Sources.Pictures;

/// <summary>Registers what fetches pictures, icons, media and starred articles.</summary>
public static class PictureServices
{
    public static IServiceCollection AddPictureFetching(this IServiceCollection services) =>
        services
            .AddSingleton<PictureClient>()
            .AddSingleton<StarredArticles>()
            .AddSingleton(provider => new PictureDownloader(provider.GetRequiredService<PictureClient>()))
            .AddSingleton(provider => new MediaRelay(
                provider.GetRequiredService<PictureClient>(),
                provider.GetRequiredService<OutboundSettings>()
            ))
            .AddSingleton(provider => new SiteIconFinder(
                provider.GetRequiredService<PictureClient>(),
                provider.GetRequiredService<PictureDownloader>(),
                provider.GetRequiredService<IStatusStore>()
            ));
}
