using System.Globalization;
using System.Text.Json;
using BusyBirdNet.Sources;
using Microsoft.AspNetCore.Http;

namespace BusyBirdNet.Tests.Sources.Contract;

/// <summary>What goes wrong with one request.</summary>
internal enum Fault
{
    None,
    RateLimit,
    ServerError,
    CutOff,
    EndsEarly,
    ExpiredToken,
}

/// <summary>A server of numbered posts that pages, limits and fails as its network documents.</summary>
internal abstract class StandInNetwork
{
    public static readonly TimeSpan LimitWindow = TimeSpan.FromMinutes(40);
    private static readonly DateTimeOffset Epoch = new(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);

    public TimeProvider Clock { get; set; } = TimeProvider.System;

    /// <summary>The number of the newest post; they start at 1.</summary>
    public int Count { get; set; }

    /// <summary>How many of the newest posts the server can still list.</summary>
    public int Memory { get; set; } = int.MaxValue;

    public HashSet<int> Edited { get; } = [];

    /// <summary>The token that the server accepts at present.</summary>
    public string Token { get; set; } = "hunter2-0";

    /// <summary>What goes wrong with each of the next requests for posts.</summary>
    public Queue<Fault> Faults { get; } = new();

    protected StandInSite Site { get; private set; } = null!;

    protected abstract string Path { get; }

    /// <summary>Newest first.</summary>
    protected IEnumerable<int> Posts => Enumerable.Range(1, Count).Reverse().Take(Memory);

    public static StandInNetwork Of(string name) =>
        name switch
        {
            "feed" => new FeedStandIn(),
            "twtxt" => new TwtxtStandIn(),
            "twtxt-registry" => new RegistryStandIn(),
            "twitter" or "twitter-xml" => new TwitterStandIn(name == "twitter-xml"),
            "appnet" or "pnut" => new AppNetStandIn(name == "pnut"),
            "10centuries" => new TenCenturiesStandIn(),
            "mastodon" => new MastodonStandIn(),
            "bluesky" => new BlueskyStandIn(),
            "busybird" => new BusyBirdStandIn(),
            _ => throw new ArgumentException($"The type {name} has no stand-in."),
        };

    /// <summary>Starts answering, and gives a source that reads it.</summary>
    public SourceSettings Open(StandInSite site)
    {
        Site = site;
        site.Serve(Path, AnswerAsync);
        return Prepare() with { Paused = true };
    }

    /// <summary>The change that an owner makes when the login has died.</summary>
    public virtual object NewLogin() => new { Token };

    protected static string Json(object value) => JsonSerializer.Serialize(value);

    protected static int Number(HttpRequest request, string name, int absent) =>
        int.TryParse(request.Query[name], CultureInfo.InvariantCulture, out var number) ? number : absent;

    /// <summary>Three posts share each second, as paging by time has to cope with.</summary>
    protected static DateTimeOffset TimeOf(int post) => Epoch.AddMinutes(post / 3);

    protected static string Iso(int post) =>
        TimeOf(post).ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture);

    protected static Task ReplyAsync(HttpResponse response, int status, object body)
    {
        response.StatusCode = status;
        return response.WriteAsync(Json(body));
    }

    protected string TextOf(int post) => $"post {post}{(Edited.Contains(post) ? " edited" : "")}";

    protected abstract SourceSettings Prepare();

    protected abstract string List(HttpContext context);

    protected virtual bool Admits(HttpRequest request) => request.Headers.Authorization == $"Bearer {Token}";

    protected virtual Task RefuseAsync(HttpContext context) =>
        ReplyAsync(context.Response, 401, new { error = $"{context.Request.Headers.Authorization} is not valid" });

    protected virtual void SayLimited(IHeaderDictionary headers, DateTimeOffset until) =>
        headers.RetryAfter = $"{LimitWindow.TotalSeconds}";

    private async Task AnswerAsync(HttpContext context)
    {
        var response = context.Response;
        var fault = Faults.TryDequeue(out var next) ? next : Fault.None;
        response.Headers.Date = Clock.GetUtcNow().ToString("R");
        if (fault == Fault.ExpiredToken)
        {
            Token += "0";
        }

        if (!Admits(context.Request))
        {
            await RefuseAsync(context);
            return;
        }

        var body = List(context);
        if (fault == Fault.RateLimit)
        {
            response.StatusCode = 429;
            SayLimited(response.Headers, Clock.GetUtcNow() + LimitWindow);
        }
        else if (fault == Fault.ServerError)
        {
            response.StatusCode = 500;
        }

        // Plain text that ends early cannot be told from a whole answer, except by its stated length.
        var isJsonOrXml = body.StartsWith('{') || body.StartsWith('[') || body.StartsWith('<');
        if (fault == Fault.CutOff || (fault == Fault.EndsEarly && !isJsonOrXml))
        {
            response.ContentLength = body.Length + 1;
        }

        await response.WriteAsync(fault == Fault.None ? body : body[..(body.Length / 2)]);
    }
}
