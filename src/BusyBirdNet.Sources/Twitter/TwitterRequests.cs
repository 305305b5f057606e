using System.Text.Json;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Sources.Twitter;

/// <summary>Makes an account's requests, signed and in its source's format.</summary>
internal static class TwitterRequests
{
    private const int MaxIdLength = 30;

    /// <summary>Whether the text has the form of the id of a tweet, a message or a user.</summary>
    public static bool IsNumericId(string? text) =>
        text is { Length: > 0 and <= MaxIdLength } && text.All(char.IsAsciiDigit);

    public static bool MayBeWrongRoute(SourceException error) => error.Status is 404 or 405;

    public static async Task<JsonElement> GetAsync(
        SendContext context,
        string path,
        params (string Name, string? Value)[] query
    )
    {
        var request = Create(
            context,
            path,
            [.. query, ("include_entities", "true"), ("tweet_mode", "extended")],
            form: []
        );
        return Parse(context, await context.ReadAsync(request));
    }

    public static Task<FetchResponse> PostAsync(
        SendContext context,
        string path,
        params (string Name, string? Value)[] form
    )
    {
        var request = Create(context, path, query: [], form);
        var body = form.Length == 0 ? null : Payload.Form(form);
        return context.WriteAsync(HttpMethod.Post, request, body);
    }

    /// <param name="path">The path without the format's extension.</param>
    public static FetchRequest Create(
        SendContext context,
        string path,
        (string Name, string? Value)[] query,
        (string Name, string? Value)[] form
    ) => TwitterApi.CreateRequest(context.Settings, context.Poll.Clock, path, query, SentFields(form));

    /// <summary>A request for exactly this path, whatever the source's format.</summary>
    public static FetchRequest CreateAt(
        SendContext context,
        string path,
        IEnumerable<(string Name, string? Value)> query,
        IEnumerable<(string Name, string? Value)> form
    )
    {
        var credentials = OAuth.CredentialsOf(context.Settings, context.Poll.Clock, SentFields(form));
        return context.CreateRequest(path, query) with { Credentials = credentials };
    }

    public static JsonElement Parse(SendContext context, FetchResponse response) =>
        TwitterApi.Parse(response, context.Settings, context.Poll);

    /// <summary>What GNU social or Friendica says of itself. It is undefined on other servers.</summary>
    public static Task<JsonElement> ReadConfigAsync(SendContext context) =>
        context.ReadIfOfferedAsync(CreateAt(context, "statusnet/config.json", query: [], form: []));

    public static TweetMapper CreateMapper(SendContext context) => new(context.Settings.Address, context.Origin);

    public static JsonElement ToStatus(SendContext context, JsonElement tweet) =>
        context.BuildOnlyStatus(CreateMapper(context).List(tweet));

    private static List<KeyValuePair<string, string>> SentFields(IEnumerable<(string Name, string? Value)> form) =>
        [
            .. form.Where(field => field.Value is not null)
                .Select(field => KeyValuePair.Create(field.Name, field.Value!)),
        ];
}
