using BusyBirdNet.Access;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Sources;
using Microsoft.AspNetCore.Http.Features;

namespace BusyBirdNet.GoogleReader;

/// <summary>An app's request, with the token that let it in and what that token sees.</summary>
internal sealed class AppRequest(HttpContext context, AppParameters parameters)
{
    public HttpContext Context => context;

    public AppParameters Parameters => parameters;

    public AppCredential Credential { get; } = context.Features.GetRequiredFeature<AppCredential>();

    public AllowedTimelines Allowed { get; } = AllowedTimelines.Of(context);

    /// <summary>The server's address as the app knows it. It ends in a slash.</summary>
    public string BaseAddress { get; } =
        $"{context.Request.Scheme}://{context.Request.Host.ToUriComponent()}{context.Request.PathBase}/";

    public AppView View => field ??= CreateView();

    public static async Task<AppRequest> ReadAsync(HttpContext context) =>
        new(context, await AppParameters.ReadAsync(context));

    private AppView CreateView()
    {
        // A hidden timeline reaches an app only if the token names it.
        var timelines = Allowed.All.Where(timeline => Allowed.IsLimited || !timeline.Settings.Hidden);
        return new AppView(
            [.. timelines],
            Credential.Token.Threshold ?? int.MinValue,
            BaseAddress,
            context.RequestServices.GetRequiredService<SourceCatalog>(),
            context.RequestServices.GetRequiredService<IStatusStore>()
        );
    }
}
