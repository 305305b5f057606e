using System.Globalization;
using BusyBirdNet.Access;
using BusyBirdNet.Configuration;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;
using BusyBirdNet.Web;
using Microsoft.AspNetCore.Http.HttpResults;

namespace BusyBirdNet.Publishing.Registry;

/// <summary>Answers the requests of a twtxt registry's API.</summary>
internal sealed class RegistryHandlers(RegistrySettings settings, TimelineCatalog timelines, TimeProvider clock)
{
    public const string PlainText = "text/plain; charset=utf-8";

    private const int PageSize = 20;
    private const int MaxPage = int.MaxValue / PageSize;
    private const int TrackedClientsPerUser = 10;

    private readonly ClientRateLimiter rateLimiter = new(
        settings.RegistrationsPerHour,
        TimeSpan.FromHours(1),
        TrackedClientsPerUser * settings.MaxUsers,
        clock
    );

    public async Task<IResult> RegisterAsync(HttpContext context, RegisteredUsers users)
    {
        var timeline = RequireTimeline();
        var url = RequireParameter(context.Request, "url");
        var nick = RequireParameter(context.Request, "nickname");
        if (settings.RegistrationsPerHour == 0)
        {
            throw new RefusedException("this registry takes no registrations", Refusal.Forbidden);
        }

        if (rateLimiter.CountAttempt(context.Connection.RemoteIpAddress) is { } wait)
        {
            var seconds = Math.Ceiling(wait.TotalSeconds);
            context.Response.Headers.RetryAfter = seconds.ToString(CultureInfo.InvariantCulture);
            throw new RefusedException("try again later", Refusal.TooMany);
        }

        await users.AddAsync(timeline, nick, url, settings.Every, settings.MaxUsers);
        return TypedResults.Text("OK", PlainText);
    }

    public ContentHttpResult ListUsers(HttpRequest request, RegistryLists lists)
    {
        var search = new QueryValues(request)["q"]?.Trim() ?? "";
        return Paginate(request, lists.ListUsers(RequireTimeline(), search));
    }

    public ContentHttpResult SearchPosts(HttpRequest request, RegistryLists lists)
    {
        var search = new QueryValues(request)["q"] ?? "";
        var words = search.Split(' ', StringSplitOptions.RemoveEmptyEntries).Distinct().ToList();
        return Paginate(request, lists.ListPosts(RequireTimeline(), HasAllWords));

        bool HasAllWords(string text) =>
            words.TrueForAll(word => text.Contains(word, StringComparison.OrdinalIgnoreCase));
    }

    public ContentHttpResult ListMentions(HttpRequest request, RegistryLists lists)
    {
        var url = RequireParameter(request, "url");
        return Paginate(request, lists.ListPosts(RequireTimeline(), text => RegistryLists.Mentions(text, url)));
    }

    public ContentHttpResult ListTagged(string tag, HttpRequest request, RegistryLists lists) =>
        Paginate(request, lists.ListPosts(RequireTimeline(), text => RegistryLists.HasTag(text, tag)));

    private static string RequireParameter(HttpRequest request, string key)
    {
        var value = new QueryValues(request)[key]?.Trim();
        if (string.IsNullOrEmpty(value))
        {
            throw new RefusedException($"`{key}` is missing");
        }

        return value;
    }

    private static ContentHttpResult Paginate(HttpRequest request, IEnumerable<string> lines)
    {
        // As in other registries, a page that is not a number above 0 means the first.
        var requestedPage = QueryValues.ParseInteger(new QueryValues(request)["page"] ?? "") ?? 1;
        var page = Math.Clamp(requestedPage, 1, MaxPage);
        var pageLines = lines.Skip((page - 1) * PageSize).Take(PageSize);
        return TypedResults.Text(string.Join('\n', pageLines), PlainText);
    }

    private Timeline RequireTimeline() =>
        timelines.Find(settings.Timeline)
        ?? throw new RefusedException("the registry's timeline is gone", Refusal.Unavailable);
}
