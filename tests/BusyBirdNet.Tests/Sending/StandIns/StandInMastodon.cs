using System.Net;
using System.Text.Json.Nodes;

namespace BusyBirdNet.Tests.Sending.StandIns;

/// <summary>A Mastodon server with one login, "me", whose home timeline has all that is posted.</summary>
internal sealed class StandInMastodon
{
    public const string Token = "s3cret-token";
    public const string Posting = "POST /api/v1/statuses";

    private readonly List<JsonObject> statuses = [];
    private readonly Dictionary<string, JsonObject> byKey = [];
    private readonly Lock gate = new();
    private int lastId = 100;

    public StandInMastodon(StandInApi api, int limit = 500, string version = "4.5.0")
    {
        Api = api;
        api.On("GET /api/v1/accounts/verify_credentials", Account("me"));
        api.On(
            "GET /api/v2/instance",
            new
            {
                version,
                configuration = new { statuses = new { max_characters = limit, characters_reserved_per_url = 23 } },
            }
        );
        On("GET /api/v1/timelines/home", request =>
            request.Line.Contains("max_id", StringComparison.Ordinal)
                ? []
                : statuses.Where(status => status["unfollowed"] is null).Reverse().ToList()
        );
        On(Posting, request =>
            request.Headers.GetValueOrDefault("Idempotency-Key") is { } key && byKey.TryGetValue(key, out var known)
                ? known
                : byKey[request.Headers.GetValueOrDefault("Idempotency-Key", "")] = Add(
                    "me",
                    request.Form("status")!,
                    request.Form("in_reply_to_id"),
                    request.Form("visibility") ?? "public",
                    request.Form("spoiler_text") ?? ""
                )
        );
    }

    public StandInApi Api { get; }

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

    /// <summary>Ids rise from 101.</summary>
    public JsonObject Add(
        string author,
        string text,
        string? answers = null,
        string visibility = "public",
        string warning = ""
    )
    {
        var id = $"{++lastId}";
        var status = new JsonObject
        {
            ["id"] = id,
            ["created_at"] = DateTimeOffset.UtcNow.AddHours(-1).AddSeconds(lastId),
            ["url"] = Api.Url($"/@{author}/{id}"),
            ["account"] = Account(author),
            ["in_reply_to_id"] = answers,
            ["visibility"] = visibility,
        };
        JsonObject Write(string words, string spoiler)
        {
            (text, status["content"], status["spoiler_text"]) = (
                words,
                $"<p>{WebUtility.HtmlEncode(words)}</p>",
                spoiler
            );
            return status;
        }

        var path = $"/api/v1/statuses/{id}";
        On($"GET {path}", _ =>
            statuses.Contains(status) ? status : new Answer(404, new { error = "Record not found" })
        );
        On($"GET {path}/source", _ => new
        {
            id,
            text,
            spoiler_text = (string?)status["spoiler_text"],
        });
        On($"GET {path}/context", _ => new
        {
            ancestors = Above(status).Reverse(),
            descendants = statuses.Where(other => Above(other).Contains(status)),
        });
        On($"PUT {path}", request => Write(request.Form("status")!, request.Form("spoiler_text") ?? ""));
        On($"DELETE {path}", _ =>
            statuses.Remove(status) ? status : new Answer(404, new { error = "Record not found" })
        );
        foreach (var action in (string[])["favourite", "unfavourite", "reblog", "unreblog"])
        {
            On($"POST {path}/{action}", _ => status);
        }

        statuses.Add(Write(text, warning));
        return status;
    }

    private static JsonObject Account(string name) =>
        new()
        {
            ["id"] = name == "me" ? "1" : "2",
            ["acct"] = name,
            ["display_name"] = name.Split('@')[0].ToUpperInvariant(),
        };

    private IEnumerable<JsonObject> Above(JsonObject status) =>
        statuses.Find(other => (string?)other["id"] == (string?)status["in_reply_to_id"]) is { } parent
            ? Above(parent).Prepend(parent)
            : [];

    private void On(string route, Func<Asked, object> answer) => Api.On(route, request =>
        {
            lock (gate)
            {
                return answer(request) is var given && given is Answer
                    ? given
                    : System.Text.Json.JsonSerializer.Serialize(given);
            }
        });
}
