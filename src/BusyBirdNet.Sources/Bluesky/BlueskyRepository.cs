using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Sources.Bluesky;

/// <summary>The records of the account that a call is made for.</summary>
internal sealed class BlueskyRepository(SendContext call)
{
    private const string Base32 = "234567abcdefghijklmnopqrstuvwxyz";

    private readonly BlueskyClient client = new(call.Poll);

    /// <summary>A timestamp identifier: microseconds since 1970, then ten bits that tell writers apart.</summary>
    public static string Tid(DateTimeOffset time, int clockId)
    {
        var number =
            ((time - DateTimeOffset.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond << 10) | (clockId & 0x3FFL);
        return string.Concat(Enumerable.Range(0, 13).Select(place => Base32[(int)(number >> (60 - (5 * place))) & 31]));
    }

    public Task<JsonElement> GetAsync(string method, params (string Name, string? Value)[] query) =>
        client.CallAsync(method, query, async request => (await call.ReadAsync(request)).Json(), call.Cancellation);

    /// <summary>The DID of a handle, or null if there is none such.</summary>
    public async Task<string?> ResolveAsync(string handle) =>
        (await FindAsync("com.atproto.identity.resolveHandle", ("handle", handle)))?.Text("did");

    public async Task<bool> HasAsync(string collection, string key) =>
        await FindAsync(
            "com.atproto.repo.getRecord",
            ("repo", await DidAsync()),
            ("collection", collection),
            ("rkey", key)
        )
            is not null;

    /// <summary>Gives the record's address. Every try of a deed has one record key, which the repository holds only once.</summary>
    public async Task<string> CreateAsync(string collection, SendOperation deed, Func<Task<JsonObject>> build)
    {
        var (did, key) = (
            await DidAsync(),
            Tid(deed.Begun, int.Parse(deed.Nonce.AsSpan(0, 3), NumberStyles.HexNumber, CultureInfo.InvariantCulture))
        );
        if (deed.IsRetry && await HasAsync(collection, key))
        {
            return $"at://{did}/{collection}/{key}";
        }

        var record = await build();
        record.Insert(0, "$type", collection);
        return (
            await WriteAsync(
                "createRecord",
                new
                {
                    repo = did,
                    collection,
                    rkey = key,
                    record,
                }
            )
        ).Json().Text("uri") ?? throw new SourceException($"{call.Account.Host} answered without the record.");
    }

    // The request names the key alone, so another's address would delete our own record of that key.
    public async Task DeleteAsync(string collection, string uri)
    {
        var did = await DidAsync();
        await (
            uri.Split('/') is ["at:", "", var owner, var kind, var key] && owner == did && kind == collection
                ? WriteAsync(
                    "deleteRecord",
                    new
                    {
                        repo = did,
                        collection,
                        rkey = key,
                    }
                )
                : throw new SourceException("This is not one of the account's own records.")
        );
    }

    private async Task<string> DidAsync() =>
        await client.DidAsync(call.Cancellation)
        ?? throw new SourceException($"{call.Account.Host} did not say whose the login is.");

    private Task<FetchResponse> WriteAsync(string method, object body) =>
        client.CallAsync(
            $"com.atproto.repo.{method}",
            [],
            request => call.WriteAsync(HttpMethod.Post, request, Payload.Json(body)),
            call.Cancellation
        );

    private async Task<JsonElement?> FindAsync(string method, params (string Name, string? Value)[] query)
    {
        try
        {
            return await GetAsync(method, query);
        }
        catch (SourceException fault)
            when (fault is { Status: 400 or 404, Code: "RecordNotFound" or "HandleNotFound" or "InvalidRequest" })
        {
            return null;
        }
    }
}
