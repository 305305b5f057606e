using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Http;

/// <summary>The JSON of networks' APIs, and their ways of saying no.</summary>
internal static partial class ApiReplies
{
    /// <summary>The reply to a GET with the source's own credentials.</summary>
    public static async Task<JsonElement> GetJsonAsync(
        this Poll poll,
        FetchTarget target,
        CancellationToken cancellation
    ) => (await poll.AskAsync(new FetchRequest(target, Credentials.Of(poll.Settings)), cancellation)).Json();

    /// <summary>The answer if it is a success.</summary>
    public static async Task<FetchResponse> AskAsync(
        this Poll poll,
        FetchRequest request,
        CancellationToken cancellation,
        Func<Stream, Task>? follow = null
    ) =>
        await poll.Web.SendAsync(request, cancellation, follow) is var answer && answer.IsSuccess
            ? answer
            : throw poll.Refusal(request, answer);

    public static JsonElement Json(this FetchResponse answer) =>
        Parse(answer.Body, answer.JsonDepth)
        ?? throw new SourceException(
            $"The answer from {FetchErrors.Site(answer.Address)} is not JSON, or is cut off; check the source's type and address."
        );

    /// <summary>Null if it is not JSON. A bad byte costs its character alone.</summary>
    public static JsonElement? Parse(ReadOnlySpan<byte> bytes, int maxDepth = JsonText.MaxDepth) =>
        FetchedJson.Parse(Encoding.UTF8.GetString(bytes), maxDepth);

    /// <summary>The failure, with the server's own words if it gave any.</summary>
    public static SourceException Refusal(
        this Poll poll,
        FetchRequest request,
        FetchResponse answer,
        bool needsLogin = false
    )
    {
        var (plain, reply) = (FetchErrors.Answered(request, answer), Parse(answer.Body) ?? default);
        var words = Said(reply) is { } said
            ? $" It said: {Excerpt.Line(Masked(said, poll.Settings.Secrets()), 200)}"
            : "";
        var message =
            needsLogin && !plain.NeedsLogin
                ? $"{FetchErrors.Site(answer.Address)} wants a login, or a new one."
                : plain.Message;
        return new SourceException(message + words)
        {
            NeedsLogin = needsLogin || plain.NeedsLogin,
            Status = answer.Status,
            Code = reply.Text("error"),
        };
    }

    /// <summary>The error that a reply holds, wherever its network puts that.</summary>
    public static string? Said(JsonElement reply) =>
        reply.Text("message")
        ?? reply.Text("error")
        ?? reply.Items("errors").FirstOrDefault().Text("message")
        ?? reply.Field("meta").Text("error_message")
        ?? (
            string.Join(
                "; ",
                reply
                    .Field("meta")
                    .Items("list")
                    .Select(item => item.Text())
                    .Prepend(reply.Field("meta").Text("text"))
                    .OfType<string>()
                    .Distinct()
            )
                is { Length: > 0 } all
                ? all
                : null
        );

    /// <summary>A server's words, without these secrets or anything that looks like one.</summary>
    public static string Masked(string said, IEnumerable<string> secrets) =>
        TokenLike()
            .Replace(
                secrets
                    .Where(secret => secret.Length > 3)
                    .Aggregate(said, (text, secret) => text.Replace(secret, "***", StringComparison.Ordinal)),
                "***"
            );

    /// <summary>The members of what should be a list of posts.</summary>
    public static IReadOnlyList<JsonElement> Posts(this JsonElement list, string network) =>
        list.ValueKind == JsonValueKind.Array
            ? [.. list.EnumerateArray()]
            : throw new SourceException(
                $"The answer is not a list of {network} posts; check the source's type and address."
            );

    [GeneratedRegex(@"[A-Za-z0-9._~+/=%-]{24,}")]
    private static partial Regex TokenLike();
}
