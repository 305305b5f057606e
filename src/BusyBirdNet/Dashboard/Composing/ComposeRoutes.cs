using BusyBirdNet.Access;
using BusyBirdNet.Core;
using BusyBirdNet.Sources.Sending;
using BusyBirdNet.Web;
using Microsoft.AspNetCore.Http.HttpResults;

namespace BusyBirdNet.Dashboard.Composing;

/// <summary>The markup that the reader's script needs to talk back. The sending itself goes through <c>/api</c>.</summary>
internal static class ComposeRoutes
{
    public static void MapComposing(this IEndpointRouteBuilder routes)
    {
        // An admin token must not read through the sources' logins.
        var group = routes
            .MapGroup("")
            .RequireAuthorization(policy => policy.RequireAssertion(check => check.User.IsOwner()));
        group.MapPost("/compose", ComposeAsync);
        group.MapPost("/thread", ThreadAsync);
        group.MapPost("/bars", BarsAsync);
    }

    private static async Task<IResult> ComposeAsync(
        ComposeAsk ask,
        NetworkActions bar,
        Accounts accounts,
        Profiles profiles,
        Targets targets,
        CancellationToken cancellation
    )
    {
        var post = ask.Post is null
            ? null
            : await targets.CompleteAsync(targets.Find(ask.Post, bar.Everything), cancellation);
        var offered = accounts
            .Within(bar.Everything)
            .Where(account => ask.Action == Verb.Edit ? account.Id == post?.Account?.Id : account.Can(Verb.Post))
            .OrderBy(account => account.Id != post?.Account?.Id)
            .ToList();
        await Task.WhenAll(offered.Select(profiles.FindSoonAsync));
        return new RazorComponentResult<ComposeForm>(
            new Dictionary<string, object?>
            {
                [nameof(ComposeForm.Action)] = ask.Action,
                [nameof(ComposeForm.Post)] = post,
                [nameof(ComposeForm.Offered)] =
                    offered.Count > 0
                        ? offered
                        : throw new RefusedException("No account can post; give a source its login under Sources."),
                [nameof(ComposeForm.Start)] = post is null
                    ? new Draft()
                    : await targets.StartOfAsync(ask.Action, post, cancellation),
            }
        );
    }

    private static async Task<IResult> ThreadAsync(
        ThreadAsk ask,
        NetworkActions bar,
        Targets targets,
        Threads threads,
        CancellationToken cancellation
    )
    {
        var post = targets.Find(ask.Post, bar.Everything);
        return new RazorComponentResult<ThreadPanel>(
            new Dictionary<string, object?>
            {
                [nameof(ThreadPanel.Post)] = post.Entry is null
                    ? throw new RefusedException("A thread opens from a stored status.")
                    : post,
                [nameof(ThreadPanel.Thread)] = await threads.ReadAsync(post, bar.Everything, ask.Network, cancellation),
                [nameof(ThreadPanel.IsWhole)] = ask.Network || post.Account is null,
            }
        );
    }

    /// <summary>The bars of cards that were drawn before it was known whose their accounts are.</summary>
    private static async Task<IResult> BarsAsync(BarsAsk ask, NetworkActions bar, Targets targets, Profiles profiles)
    {
        var posts = Array.ConvertAll(ask.Posts, name => targets.Find(name ?? new(), bar.Everything));
        await Task.WhenAll(
            posts
                .Select(post => post.Account)
                .OfType<Account>()
                .DistinctBy(account => account.Id)
                .Select(profiles.FindSoonAsync)
        );
        return Replies.Json(posts.Select(post => bar.Render(post, withThread: true)));
    }

    internal sealed record ComposeAsk(Verb Action, PostName? Post = null);

    internal sealed record ThreadAsk(PostName Post, bool Network);

    internal sealed record BarsAsk(PostName?[] Posts);
}
