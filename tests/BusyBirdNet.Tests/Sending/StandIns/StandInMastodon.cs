using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace BusyBirdNet.Tests.Sending.StandIns;

/// <summary>A Mastodon server with one login, "me", whose home timeline has all that is posted.</summary>
internal sealed partial class StandInMastodon
{
    public const string Token = "s3cret-token";
    public const string Posting = "POST /api/v1/statuses";
    public const string Uploading = "POST /api/v2/media";
    public const string Identifying = "GET /api/v1/accounts/verify_credentials";

    /// <summary>snac gives this version, and ignores the idempotency key.</summary>
    public const string Snac = "4.0.0 (not true; really snac/2.94)";

    private readonly List<JsonObject> statuses = [];
    private readonly Dictionary<string, JsonObject> byIdempotencyKey = [];
    private readonly Dictionary<JsonObject, string> sourceTexts = [];
    private readonly Lock stateLock = new();
    private readonly bool honoursKeys;
    private int lastId = 100;
    private int lastMediaId;

    public StandInMastodon(StandInApi api, int limit = 500, string version = "4.5.0")
    {
        Api = api;
        honoursKeys = version != Snac;
        On(Identifying, _ => new
        {
            id = "1",
            acct = "me",
            source = new { privacy = DefaultVisibility },
        });
        var configuration = new { statuses = new { max_characters = limit, characters_reserved_per_url = 23 } };
        var instance = new
        {
            version,
            configuration,
            api_versions = version == "4.5.0" ? new { mastodon = 7 } : null,
        };
        api.On("GET /api/v2/instance", instance);
        On(Uploading, _ => Upload());
        foreach (var action in (string[])["follow", "unfollow", "mute", "unmute", "block", "unblock"])
        {
            api.On($"POST /api/v1/accounts/2/{action}", new { id = "2" });
        }

        On("GET /api/v1/timelines/home", HomeTimeline);
        On(Posting, Publish);
    }

    public StandInApi Api { get; }

    public string DefaultVisibility { get; set; } = "public";

    public int Count => statuses.Count;

    /// <summary>The settings of a source on it.</summary>
    public object Source(string stream = "home", bool paused = true, string token = Token) =>
        new
        {
            type = "mastodon",
            url = Api.Url(),
            stream,
            token,
            paused,
        };

    public string StatusId(int id) => $"mastodon:{Api.Host}:{id}";

    /// <summary>Adds a status with its routes. Ids rise from 101.</summary>
    public JsonObject Add(
        string author,
        string text,
        string? answers = null,
        string visibility = "public",
        string warning = ""
    )
    {
        lastId++;
        var id = $"{lastId}";
        var status = new JsonObject
        {
            ["id"] = id,
            ["created_at"] = DateTimeOffset.UtcNow.AddHours(-1).AddSeconds(lastId),
            ["url"] = Api.Url($"/@{author}/{id}"),
            ["account"] = Account(author),
            ["in_reply_to_id"] = answers,
            ["visibility"] = visibility,
        };
        SetText(status, text, warning);
        MapRoutes(id, status);
        statuses.Add(status);
        return status;
    }

    private static Answer NotFound() => new(404, new { error = "Record not found" });

    private static JsonObject Account(string name) =>
        new()
        {
            ["id"] = name == "me" ? "1" : "2",
            ["acct"] = name,
            ["display_name"] = name.Split('@')[0].ToUpperInvariant(),
        };

    [GeneratedRegex(@"(?<!\S)@(\w+(@\w+(\.\w+)+)?)")]
    private static partial Regex Mention();

    /// <summary>Pictures are processed after the answer. Their ids rise from 1.</summary>
    private Answer Upload()
    {
        lastMediaId++;
        var id = $"{lastMediaId}";
        Api.On($"GET /api/v1/media/{id}", new { id, url = Api.Url($"/media/{id}") });
        return new Answer(202, new { id, url = (string?)null });
    }

    /// <summary>Everything is on the first page, except the statuses that a test has marked "unfollowed".</summary>
    private List<JsonObject> HomeTimeline(Asked request)
    {
        if (request.Line.Contains("max_id", StringComparison.Ordinal))
        {
            return [];
        }

        return [.. statuses.Where(status => status["unfollowed"] is null).Reverse()];
    }

    private JsonObject Publish(Asked request)
    {
        var key = request.Headers.GetValueOrDefault("Idempotency-Key");
        if (honoursKeys && key is not null && byIdempotencyKey.TryGetValue(key, out var known))
        {
            return known;
        }

        var status = Add(
            "me",
            request.Form("status")!,
            request.Form("in_reply_to_id"),
            request.Form("visibility") ?? "public",
            request.Form("spoiler_text") ?? ""
        );
        byIdempotencyKey[key ?? ""] = status;
        return status;
    }

    private void SetText(JsonObject status, string text, string warning)
    {
        sourceTexts[status] = text;
        status["content"] = $"<p>{WebUtility.HtmlEncode(text)}</p>";
        status["spoiler_text"] = warning;
        status["mentions"] = new JsonArray([
            .. Mention().Matches(text).Select(match => Account(match.Groups[1].Value)),
        ]);
    }

    private void MapRoutes(string id, JsonObject status)
    {
        var path = $"/api/v1/statuses/{id}";
        On($"GET {path}", _ => statuses.Contains(status) ? status : NotFound());
        On($"GET {path}/source", _ => new
        {
            id,
            text = sourceTexts[status],
            spoiler_text = (string?)status["spoiler_text"],
        });
        On($"GET {path}/context", _ => new
        {
            ancestors = Ancestors(status).Reverse(),
            descendants = statuses.Where(other => Ancestors(other).Contains(status)),
        });
        On($"PUT {path}", request =>
        {
            SetText(status, request.Form("status")!, request.Form("spoiler_text") ?? "");
            return status;
        });
        On($"DELETE {path}", _ => statuses.Remove(status) ? status : NotFound());
        foreach (var action in (string[])["favourite", "unfavourite", "reblog", "unreblog"])
        {
            On($"POST {path}/{action}", _ => status);
        }
    }

    /// <summary>The parent first, and the root last.</summary>
    private IEnumerable<JsonObject> Ancestors(JsonObject status)
    {
        var parent = statuses.Find(other => (string?)other["id"] == (string?)status["in_reply_to_id"]);
        return parent is null ? [] : Ancestors(parent).Prepend(parent);
    }

    /// <summary>Adds a route that works out and serialises its answer under the lock.</summary>
    private void On(string route, Func<Asked, object> handler)
    {
        Api.On(route, request =>
        {
            lock (stateLock)
            {
                var result = handler(request);
                return result is Answer ? result : JsonSerializer.Serialize(result);
            }
        });
    }
}
