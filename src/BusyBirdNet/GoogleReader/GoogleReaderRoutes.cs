using BusyBirdNet.Access;
using BusyBirdNet.Core;

namespace BusyBirdNet.GoogleReader;

/// <summary>The Google Reader API, through which native apps sync.</summary>
internal static class GoogleReaderRoutes
{
    private const string FreshRssPath = "/api/greader.php";

    // Some apps append FreshRSS's path to whatever address they are given, which may end in it already.
    private static readonly string[] Prefixes = ["", FreshRssPath, FreshRssPath + FreshRssPath];
    private static readonly string[] Get = [HttpMethods.Get];
    private static readonly string[] Post = [HttpMethods.Post];
    private static readonly string[] GetOrPost = [HttpMethods.Get, HttpMethods.Post];

    public static IServiceCollection AddGoogleReader(this IServiceCollection services) =>
        services
            .AddSingleton<AppLogin>()
            .AddSingleton<ArrivalTimes>()
            .AddSingleton<ArrivalIndex>()
            .AddSingleton<RecentCommits>()
            .AddSingleton<RiseLog>();

    public static void MapGoogleReader(this IEndpointRouteBuilder routes)
    {
        routes.ServiceProvider.GetRequiredService<RecentCommits>().Listen();
        routes.ServiceProvider.GetRequiredService<RiseLog>().Listen();

        routes.MapGet(FreshRssPath, AppReplies.Ok.ExecuteAsync).AllowEveryone();
        foreach (var prefix in Prefixes)
        {
            routes.MapPost($"{prefix}/accounts/ClientLogin", LogInAsync).AllowEveryone();

            var api = routes.MapGroup($"{prefix}/reader/api/0").WithMetadata(new AppProtocol());
            MapReads(api.MapGroup("").RequireScope(Scope.Read));
            MapMarks(api.MapGroup("").RequireScope(Scope.Write));
            MapEdits(api.MapGroup("").RequireScope(Scope.Admin));
        }
    }

    private static void MapReads(RouteGroupBuilder group)
    {
        group.MapRead<AccountHandlers>("/token", account => account.GetEditToken());
        group.MapRead<AccountHandlers>("/user-info", account => account.GetUser());
        group.MapRead<ListHandlers>("/tag/list", lists => lists.ListTags());
        group.MapRead<ListHandlers>("/subscription/list", lists => lists.ListSubscriptions());
        group.MapRead<ListHandlers>("/unread-count", lists => lists.CountUnread());
        group.MapRead<ItemHandlers>("/stream/items/ids", items => items.ListIds());
        group.MapRead<ItemHandlers>("/stream/contents/{**stream}", items => items.ListContents());
        group.Map<ItemHandlers>(GetOrPost, "/stream/items/contents", items => Task.FromResult(items.GetContents()));

        // Any other path would be answered with a 401, which an app takes for a revoked token.
        group.MapMethods("/{**unknown}", GetOrPost, RefuseUnknownRoute);
    }

    private static void MapMarks(RouteGroupBuilder group)
    {
        group.Map<MarkHandlers>(Post, "/edit-tag", marks => marks.EditTagsAsync());
        group.Map<MarkHandlers>(Post, "/mark-all-as-read", marks => marks.MarkAllReadAsync());
    }

    private static void MapEdits(RouteGroupBuilder group)
    {
        group.Map<SubscriptionHandlers>(Post, "/subscription/quickadd", feeds => feeds.QuickAddAsync());
        group.Map<SubscriptionHandlers>(Post, "/subscription/edit", feeds => feeds.EditAsync());
        group.Map<FolderHandlers>(Post, "/rename-tag", folders => folders.RenameAsync());
        group.Map<FolderHandlers>(Post, "/disable-tag", folders => folders.RemoveAsync());
        group
            .Map<ImportHandler>(Post, "/subscription/import", import => import.ImportAsync())
            .WithMetadata(new BodyIsFile());
    }

    private static void MapRead<T>(this RouteGroupBuilder group, string path, Func<T, IResult> handle) =>
        group.Map<T>(Get, path, handlers => Task.FromResult(handle(handlers)));

    // A plain request delegate needs no compiling, so these routes add next to nothing to the server's start.
    private static IEndpointConventionBuilder Map<T>(
        this RouteGroupBuilder group,
        string[] methods,
        string path,
        Func<T, Task<IResult>> handle
    )
    {
        async Task RunAsync(HttpContext context)
        {
            var request = await AppRequest.ReadAsync(context);
            var handlers = ActivatorUtilities.CreateInstance<T>(context.RequestServices, request);
            var reply = await handle(handlers);
            await reply.ExecuteAsync(context);
        }

        return group.MapMethods(path, methods, RunAsync);
    }

    private static async Task LogInAsync(HttpContext context)
    {
        var parameters = await AppParameters.ReadAsync(context);
        var reply = context.RequestServices.GetRequiredService<AppLogin>().LogIn(context, parameters);
        await reply.ExecuteAsync(context);
    }

    private static Task RefuseUnknownRoute(HttpContext context) =>
        throw new RefusedException(
            $"The Google Reader API here has no such {context.Request.Method} route.",
            Refusal.NotFound
        );
}
