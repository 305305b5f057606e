using BusyBirdNet.Access;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Sending;
using BusyBirdNet.Web;

namespace BusyBirdNet.Sending;

/// <summary>
/// The routes that act with the sources' logins. Those that only read are here too, as they see what a login sees.
/// </summary>
internal static class SendRoutes
{
    public static void MapSending(this IEndpointRouteBuilder routes)
    {
        var group = routes.MapGroup("/api").RequireScope(Scope.Send);
        group.MapGet("/accounts", ListAccountsAsync);
        group.MapPost("/sends", SendAsync);
        group.MapPost("/sends/check", CheckAsync);
        group.MapGet("/sends/{key}", GetResultsAsync);
        group.MapGet("/post", GetPostAsync);
        group.MapGet("/thread", GetThreadAsync);
        routes.MapPost("/api/call", CallAsync).RequireScope(Scope.Call);
    }

    public static Permit ToPermit(this AllowedTimelines timelines) => new([.. timelines.All], timelines.IsLimited);

    private static async Task<IResult> ListAccountsAsync(
        AllowedTimelines timelines,
        Accounts accounts,
        Profiles profiles
    )
    {
        var loggedIn = accounts.Within(timelines.ToPermit()).Where(account => account.HasLogin);
        var descriptions = await Task.WhenAll(loggedIn.Select(account => DescribeAccountAsync(account, profiles)));
        return Replies.Json(descriptions);
    }

    private static async Task<object> DescribeAccountAsync(Account account, Profiles profiles)
    {
        var profile = await profiles.FindSoonAsync(account);
        var abilities = account.Abilities;
        return new
        {
            account.Id,
            Name = profiles.NameOf(account),
            Type = account.Kind.Name,
            profile.Handle,
            Sources = account.Sources.Select(source => source.Id),
            Actions = abilities.Verbs,
            profile.Limit,
            Visibilities = abilities.VisibilitiesFor(profile),
            abilities.TakesWarning,
            abilities.MaxPictures,
            Fields = abilities.Fields.Select(DescribeField),
        };
    }

    private static object DescribeField(DraftField field)
    {
        return new
        {
            field.Name,
            field.Label,
            field.Kind,
            field.Hint,
            field.Choices,
        };
    }

    private static async Task<IResult> SendAsync(HttpRequest request, AllowedTimelines timelines, Outbox outbox)
    {
        var send = SendRequest.Read(await request.ReadObjectAsync());
        var results = await outbox.SendAsync(send, timelines.ToPermit());
        return ReplyWithResults(results, statusOnFailure: StatusCodes.Status502BadGateway);
    }

    private static async Task<IResult> CallAsync(HttpRequest request, AllowedTimelines timelines, ApiCalls calls)
    {
        var call = await request.ReadObjectAsync();
        var result = await calls.CallAsync(call, timelines.ToPermit(), request.HttpContext.RequestAborted);
        return Replies.Json(result, result.Error is null ? StatusCodes.Status200OK : StatusCodes.Status502BadGateway);
    }

    private static async Task<IResult> CheckAsync(
        HttpRequest request,
        AllowedTimelines timelines,
        Planner planner,
        CancellationToken cancellation
    )
    {
        var send = SendRequest.Read(await request.ReadObjectAsync());
        var fits = await planner.CheckAsync(send, timelines.ToPermit(), cancellation);
        return Replies.Json(new { Accounts = fits });
    }

    private static async Task<IResult> GetResultsAsync(string key, AllowedTimelines timelines, Outbox outbox)
    {
        var results = await outbox.ResultsAsync(key, timelines.ToPermit());
        if (results.Count == 0)
        {
            throw new RefusedException($"Nothing has been sent under the key {Excerpt.Quote(key)}.", Refusal.NotFound);
        }

        return ReplyWithResults(results, statusOnFailure: StatusCodes.Status200OK);
    }

    private static IResult ReplyWithResults(IReadOnlyList<SendResult> results, int statusOnFailure)
    {
        var failures = results
            .Where(result => result.Outcome != SendOutcome.Sent)
            .Select(result => $"{result.Name}: {result.Summary()} {result.Error}")
            .ToList();
        var error = failures.Count == 0 ? null : string.Join(' ', failures);
        var status = error is null ? StatusCodes.Status200OK : statusOnFailure;
        return Replies.Json(new { Error = error, Results = results }, status);
    }

    private static async Task<IResult> GetPostAsync(
        HttpRequest request,
        AllowedTimelines timelines,
        Accounts accounts,
        Targets targets,
        Reactions reactions,
        CancellationToken cancellation
    )
    {
        var target = await FindTargetAsync(new QueryValues(request), timelines.ToPermit(), accounts, targets);
        var post = await targets.ShowAsync(target, cancellation);
        var offer = reactions.OfferFor(post);
        var reply = new
        {
            Error = (string?)null,
            post.Status,
            Account = post.Account!.Id,
            Actions = offer.Verbs,
            offer.Liked,
            offer.Reposted,
            offer.Pin,
        };
        return Replies.Json(reply);
    }

    private static async Task<IResult> GetThreadAsync(
        HttpRequest request,
        AllowedTimelines timelines,
        Accounts accounts,
        Targets targets,
        Threads threads,
        CancellationToken cancellation
    )
    {
        var query = new QueryValues(request);
        var permit = timelines.ToPermit();
        var target = await FindTargetAsync(query, permit, accounts, targets);
        var thread = await threads.ReadAsync(target, permit, askNetwork: !query.Flag("stored"), cancellation);
        var reply = new
        {
            Error = (string?)null,
            Statuses = thread.Posts.Select(post => post.Status),
            thread.Problem,
        };
        return Replies.Json(reply);
    }

    /// <summary>The post that the query names.</summary>
    private static async Task<Target> FindTargetAsync(
        QueryValues query,
        Permit permit,
        Accounts accounts,
        Targets targets
    )
    {
        await accounts.LearnHandlesAsync(permit, query["on"]);
        var name = new PostName(query["timeline"], query["status"], query["on"], query["id"]);
        return targets.Find(name, permit);
    }
}
