using BusyBirdNet.Access;
using BusyBirdNet.Core;
using BusyBirdNet.Sources.Sending;
using BusyBirdNet.Web;
using Microsoft.AspNetCore.Http.HttpResults;

namespace BusyBirdNet.Dashboard.Composing;

/// <summary>
/// The markup that the reader's script needs to post, reply and show threads. The sending itself goes through
/// <c>/api</c>.
/// </summary>
internal static class ComposeRoutes
{
    public static void MapComposing(this IEndpointRouteBuilder routes)
    {
        // An admin token must not read through the sources' logins.
        var group = routes.MapGroup("");
        group.RequireAuthorization(policy => policy.RequireAssertion(context => context.User.IsOwner()));

        group.MapPost("/compose", RenderFormAsync);
        group.MapPost("/thread", RenderThreadAsync);
        group.MapPost("/bars", RenderBarsAsync);
    }

    private static async Task<IResult> RenderFormAsync(
        ComposeRequest request,
        NetworkActions actions,
        Accounts accounts,
        Profiles profiles,
        Targets targets,
        CancellationToken cancellation
    )
    {
        Target? post = null;
        if (request.Post is not null)
        {
            var found = targets.Find(request.Post, actions.OwnerPermit);
            post = await targets.CompleteAsync(found, cancellation);
        }

        var offered = AccountsToOffer(accounts.Within(actions.OwnerPermit), request.Action, post);
        if (offered.Count == 0)
        {
            throw new RefusedException("No account can post; give a source its login under Sources.");
        }

        await Task.WhenAll(offered.Select(profiles.FindSoonAsync));
        var draft = post is null ? new Draft() : await targets.StartOfAsync(request.Action, post, cancellation);
        var parameters = new Dictionary<string, object?>
        {
            [nameof(ComposeForm.Action)] = request.Action,
            [nameof(ComposeForm.Post)] = post,
            [nameof(ComposeForm.Accounts)] = offered,
            [nameof(ComposeForm.Draft)] = draft,
        };
        return new RazorComponentResult<ComposeForm>(parameters);
    }

    /// <summary>Only the post's account can edit it. Otherwise all that can post are offered, that one first.</summary>
    private static List<Account> AccountsToOffer(IReadOnlyList<Account> accounts, Verb action, Target? post)
    {
        var postAccountId = post?.Account?.Id;
        if (action == Verb.Edit)
        {
            return [.. accounts.Where(account => account.Id == postAccountId)];
        }

        var canPost = accounts.Where(account => account.Can(Verb.Post));
        return [.. canPost.OrderByDescending(account => account.Id == postAccountId)];
    }

    private static async Task<IResult> RenderThreadAsync(
        ThreadRequest request,
        NetworkActions actions,
        Targets targets,
        Threads threads,
        CancellationToken cancellation
    )
    {
        var post = targets.Find(request.Post, actions.OwnerPermit);
        if (post.Entry is null)
        {
            throw new RefusedException("A thread opens from a stored status.");
        }

        var thread = await threads.ReadAsync(post, actions.OwnerPermit, request.Network, cancellation);
        var parameters = new Dictionary<string, object?>
        {
            [nameof(ThreadPanel.Post)] = post,
            [nameof(ThreadPanel.Thread)] = thread,
            [nameof(ThreadPanel.IsComplete)] = request.Network || post.Account is null,
        };
        return new RazorComponentResult<ThreadPanel>(parameters);
    }

    /// <summary>Renders the bars of cards again that were drawn before their accounts' profiles were known.</summary>
    private static async Task<IResult> RenderBarsAsync(
        BarsRequest request,
        NetworkActions actions,
        Targets targets,
        Profiles profiles
    )
    {
        var posts = Array.ConvertAll(request.Posts, name => targets.Find(name ?? new PostName(), actions.OwnerPermit));
        var accounts = posts.Select(post => post.Account).OfType<Account>().DistinctBy(account => account.Id);
        await Task.WhenAll(accounts.Select(profiles.FindSoonAsync));
        return Replies.Json(posts.Select(post => actions.Render(post, withThread: true)));
    }

    internal sealed record ComposeRequest(Verb Action, PostName? Post = null);

    /// <param name="Network">Whether to ask the post's network too, or only the store.</param>
    internal sealed record ThreadRequest(PostName Post, bool Network);

    internal sealed record BarsRequest(PostName?[] Posts);
}
