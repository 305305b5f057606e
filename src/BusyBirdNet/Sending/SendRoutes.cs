using BusyBirdNet.Access;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Sending;
using BusyBirdNet.Web;

namespace BusyBirdNet.Sending;

/// <summary>The routes that speak with the sources' logins. Those that only read are here too, as they see what the login sees.</summary>
internal static class SendRoutes
{
    public static void MapSending(this IEndpointRouteBuilder routes)
    {
        var group = routes.MapGroup("/api").RequireScope(Scope.Send);
        group.MapGet("/accounts", ListAccountsAsync);
        group.MapPost("/sends", async (HttpRequest request, AllowedTimelines reach, Outbox outbox) =>
            Report(
                await outbox.SendAsync(SendRequest.Read(await request.ReadObjectAsync()), reach.ToPermit()),
                StatusCodes.Status502BadGateway
            )
        );
        group.MapPost(
            "/sends/check",
            async (HttpRequest request, AllowedTimelines reach, Planner planner, CancellationToken cancellation) =>
                Replies.Json(
                    new
                    {
                        Accounts = await planner.CheckAsync(
                            SendRequest.Read(await request.ReadObjectAsync()),
                            reach.ToPermit(),
                            cancellation
                        ),
                    }
                )
        );
        group.MapGet("/sends/{key}", async (string key, AllowedTimelines reach, Outbox outbox) =>
            await outbox.ResultsAsync(key, reach.ToPermit()) is [_, ..] results
                ? Report(results, StatusCodes.Status200OK)
                : throw new RefusedException(
                    $"Nothing has been sent under the key {Excerpt.Quote(key)}.",
                    Refusal.NotFound
                )
        );
        group.MapGet("/post", ShowAsync);
        group.MapGet("/thread", ThreadAsync);
    }

    public static Permit ToPermit(this AllowedTimelines reach) => new([.. reach.All], reach.IsLimited);

    private static IResult Report(IReadOnlyList<SendResult> results, int statusOfFailure)
    {
        var failures = results
            .Where(result => result.Outcome != SendOutcome.Sent)
            .Select(result => $"{result.Name}: {result.Summary()} {result.Error}")
            .ToList();
        return Replies.Json(
            new { Error = failures.Count == 0 ? null : string.Join(' ', failures), Results = results },
            failures.Count == 0 ? StatusCodes.Status200OK : statusOfFailure
        );
    }

    private static async Task<IResult> ListAccountsAsync(
        AllowedTimelines reach,
        Accounts accounts,
        Profiles profiles
    ) =>
        Replies.Json(
            await Task.WhenAll(
                accounts
                    .Within(reach.ToPermit())
                    .Where(account => account.HasLogin)
                    .Select(async account =>
                    {
                        var (profile, can) = (await profiles.FindSoonAsync(account), account.Abilities);
                        return new
                        {
                            account.Id,
                            Name = profiles.NameOf(account),
                            Type = account.Kind.Name,
                            profile.Handle,
                            Sources = account.Sources.Select(source => source.Id),
                            Actions = can.Verbs,
                            profile.Limit,
                            can.Visibilities,
                            can.TakesWarning,
                            Fields = can.Fields.Select(field => new
                            {
                                field.Name,
                                field.Label,
                                field.Kind,
                                field.Hint,
                                field.Choices,
                            }),
                        };
                    })
            )
        );

    private static async Task<IResult> ShowAsync(
        HttpRequest request,
        AllowedTimelines reach,
        Accounts accounts,
        Targets targets,
        Reactions reactions,
        CancellationToken cancellation
    )
    {
        var post = await targets.ShowAsync(
            await NamedAsync(new QueryValues(request), reach.ToPermit(), accounts, targets),
            cancellation
        );
        var offer = reactions.OfferFor(post);
        return Replies.Json(
            new
            {
                Error = (string?)null,
                post.Status,
                Account = post.Account!.Id,
                Actions = offer.Verbs,
                offer.Liked,
                offer.Reposted,
                offer.Pin,
            }
        );
    }

    private static async Task<IResult> ThreadAsync(
        HttpRequest request,
        AllowedTimelines reach,
        Accounts accounts,
        Targets targets,
        Threads threads,
        CancellationToken cancellation
    )
    {
        var (query, permit) = (new QueryValues(request), reach.ToPermit());
        var thread = await threads.ReadAsync(
            await NamedAsync(query, permit, accounts, targets),
            permit,
            askNetwork: !query.Flag("stored"),
            cancellation
        );
        return Replies.Json(
            new
            {
                Error = (string?)null,
                Statuses = thread.Posts.Select(post => post.Status),
                thread.Problem,
            }
        );
    }

    private static async Task<Target> NamedAsync(QueryValues query, Permit permit, Accounts accounts, Targets targets)
    {
        await accounts.LearnHandlesAsync(permit, query["on"]);
        return targets.Find(new PostName(query["timeline"], query["status"], query["on"], query["id"]), permit);
    }
}
