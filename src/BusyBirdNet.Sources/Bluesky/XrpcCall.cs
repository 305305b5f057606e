using System.Text;
using System.Text.Json.Nodes;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Sources.Bluesky;

/// <summary>A script's own request, made with the account's session.</summary>
internal sealed class XrpcCall(SendContext context, BlueskyClient client, ApiCall call)
{
    private const string Folder = "xrpc/";

    private readonly List<string> tokens = [];
    private FetchResponse? refusal;

    public async Task<FetchResponse> SendAsync()
    {
        var method = call.Path.StartsWith(Folder, StringComparison.Ordinal) ? call.Path[Folder.Length..] : call.Path;
        if (method.Contains('/'))
        {
            throw new RefusedException("On Bluesky, the path is a method, as xrpc/app.bsky.actor.getProfile.");
        }

        try
        {
            return Mask(await client.CallAsync(method, [.. call.Query], SendOnceAsync, context.Cancellation));
        }
        catch (SourceException) when (refusal is not null)
        {
            // No new session could be had, or that was refused too.
            return Mask(refusal);
        }
    }

    /// <summary>A parameter is a string, unless it is true, false, or a JSON object or list.</summary>
    private static JsonNode? ToJson(string? value)
    {
        var mayBeJson = value is "true" or "false" or ['{' or '[', ..];
        var json = mayBeJson ? ApiReplies.Parse(Encoding.UTF8.GetBytes(value!)) : null;
        return json is null ? value : JsonNode.Parse(json.Value.GetRawText());
    }

    // XRPC takes no forms, and a method without input takes no body.
    private Payload BuildPayload()
    {
        if (!call.HasForm)
        {
            return call.Payload;
        }

        var body = new JsonObject();
        foreach (var parameter in call.Parameters.GroupBy(pair => pair.Name, pair => ToJson(pair.Value)))
        {
            JsonNode?[] values = [.. parameter];
            body[parameter.Key] = values.Length == 1 ? values[0] : new JsonArray(values);
        }

        return body.Count == 0 ? Payload.None : Payload.Json(body);
    }

    private async Task<FetchResponse> SendOnceAsync(FetchRequest request)
    {
        refusal = null;
        if (!client.HasLogin)
        {
            return await context.CallAsync(call.Method, request, BuildPayload());
        }

        var session = await client.GetSessionAsync(context.Cancellation);
        tokens.AddRange(session.Access, session.Refresh);
        var response = await context.CallAsync(call.Method, request, BuildPayload());
        var code = response.IsSuccess ? null : ApiReplies.Parse(response.Body)?.Text("error");
        if (BlueskySessions.RefusesToken(response.Status, code))
        {
            refusal = response;
            throw new SourceException("The session was refused.") { NeedsLogin = true };
        }

        return response;
    }

    private FetchResponse Mask(FetchResponse response)
    {
        string MaskTokens(string text) =>
            tokens.Aggregate(text, (masked, token) => masked.Replace(token, "***", StringComparison.Ordinal));

        return response with
        {
            Body = Encoding.UTF8.GetBytes(MaskTokens(Encoding.UTF8.GetString(response.Body))),
            Headers = response.Headers.ToDictionary(
                header => header.Key,
                header => MaskTokens(header.Value),
                StringComparer.OrdinalIgnoreCase
            ),
        };
    }
}
