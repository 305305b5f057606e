using System.Text.Json.Nodes;

namespace BusyBirdNet.Tests.Sending.StandIns;

/// <summary>A 10Centuries site with a private post of its login's own.</summary>
internal sealed class StandInTenCenturies
{
    public const string Post = "11111111-2222-3333-4444-555555555555";
    public const string Persona = "aaaaaaaa-bbbb-cccc-dddd-eeeeeeeeeeee";

    private readonly StandInApi api;

    public StandInTenCenturies(StandInApi api)
    {
        this.api = api;
        api.On("GET /api/auth/status", Envelope(new { distributors = new[] { new { guid = Persona, name = "elf" } } }));
        api.On("GET /api/posts/home", request =>
            Envelope(request.Line.Contains("until", StringComparison.Ordinal) ? false : new[] { Own() })
        );
        api.On("POST /api/posts/write", request =>
            Envelope(new[] { Own(request.Form("content")!, "99999999-2222-3333-4444-555555555555") })
        );
        api.On($"POST /api/posts/{Post}/write", request => Envelope(new[] { Own(request.Form("content")!) }));
        api.On($"DELETE /api/posts/{Post}", Envelope(new { post_guid = Post, result = 1 }));
        var path = $"/api/posts/{Post}";
        string[] routes =
        [
            $"GET {path}",
            $"POST {path}/star",
            $"DELETE {path}/star",
            $"POST {path}/pin",
            $"DELETE {path}/pin",
            $"GET {path}/thread",
        ];
        foreach (var route in routes)
        {
            api.On(route, Envelope(new[] { Own() }));
        }
    }

    public object Source =>
        new
        {
            type = "10centuries",
            url = api.Url(),
            token = "TKN_abc",
            paused = true,
        };

    public string StatusId => $"10centuries:{api.Host}:{Post}";

    public static object Envelope(object data, int code = 200, object? text = null, object? list = null) =>
        new
        {
            meta = new
            {
                code,
                text = text ?? false,
                list = list ?? false,
            },
            data,
        };

    /// <summary>The login's own post, as the site lists it.</summary>
    public JsonObject Own(string text = "A *private* word", string guid = Post)
    {
        var url = api.Url($"/note/{guid}");
        var json = $$"""
            { "guid": "{{guid}}", "type": "post.article", "privacy": "visibility.private", "canonical_url": "{{url}}", "reply_to": "https://blog.example/a",
              "title": "Old title", "slug": "first-title", "points": 3, "content": "<p>{{text}}</p>", "text": "{{text}}", "meta": { "geo": { "description": "The shed", "latitude": false, "longitude": false } },
              "tags": [ { "name": "one" }, { "name": "two" } ], "mentions": false, "persona": { "guid": "{{Persona}}", "as": "@elf", "name": "Elf", "is_you": true },
              "attributes": { "pin": "pin.green", "starred": false }, "publish_unix": 1700000000, "expires_unix": 4102444800, "updated_unix": 1700000000 }
            """;
        return (JsonObject)JsonNode.Parse(json)!;
    }
}
