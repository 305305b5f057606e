using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Http;

/// <summary>The JSON of networks' APIs, and their ways of saying no.</summary>
internal static partial class ApiReplies
{
    /// <summary>The reply to a GET with the source's own credentials.</summary>
    public static async Task<JsonElement> GetJsonAsync(this Poll poll, Lead target, CancellationToken cancellation) =>
        (await poll.AskAsync(new Request(target, Credentials.Of(poll.Settings)), cancellation)).Json();

    /// <summary>The answer if it is a success.</summary>
    public static async Task<Fetched> AskAsync(this Poll poll, Request request, CancellationToken cancellation, Func<Stream, Task>? follow = null) =>
        await poll.Web.SendAsync(request, cancellation, follow) is var answer && answer.IsSuccess ? answer : throw poll.Refusal(request, answer);

    public static JsonElement Json(this Fetched answer) =>
        Parse(answer.Body, answer.JsonDepth) ?? throw new SourceException($"The answer from {FetchErrors.Site(answer.Address)} is not JSON, or is cut off; check the source's type and address.");

    /// <summary>Null if it is not JSON. A bad byte costs its character alone.</summary>
    public static JsonElement? Parse(ReadOnlySpan<byte> bytes, int maxDepth = JsonText.MaxDepth) => FetchedJson.Parse(Encoding.UTF8.GetString(bytes), maxDepth);

    /// <summary>The failure, with the server's own words if it gave any.</summary>
    public static SourceException Refusal(this Poll poll, Request request, Fetched answer, bool needsLogin = false)
    {
        var (plain, reply) = (FetchErrors.Answered(request, answer), Parse(answer.Body) ?? default);
        var meta = reply.Field("meta");
        var said = reply.Text("message") ?? reply.Text("error") ?? reply.Items("errors").FirstOrDefault().Text("message") ?? meta.Text("error_message") ?? meta.Text("text");
        foreach (var secret in poll.Settings.Secrets())
        {
            said = said?.Replace(secret, "***", StringComparison.Ordinal);
        }

        var words = said is null ? "" : $" It said: {Excerpt.Line(TokenLike().Replace(said, "***"), 200)}";
        var message = needsLogin && !plain.NeedsLogin ? $"{FetchErrors.Site(answer.Address)} wants a login, or a new one." : plain.Message;
        return new SourceException(message + words) { NeedsLogin = needsLogin || plain.NeedsLogin, Status = answer.Status };
    }

    /// <summary>The members of what should be a list of posts.</summary>
    public static IReadOnlyList<JsonElement> Posts(this JsonElement list, string network) => list.ValueKind == JsonValueKind.Array
        ? [.. list.EnumerateArray()]
        : throw new SourceException($"The answer is not a list of {network} posts; check the source's type and address.");

    [GeneratedRegex(@"[A-Za-z0-9._~+/=%-]{24,}")]
    private static partial Regex TokenLike();
}
