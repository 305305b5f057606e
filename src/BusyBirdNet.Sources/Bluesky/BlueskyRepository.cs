using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Sources.Bluesky;

/// <summary>Reads, creates and deletes the records of the account that is sending.</summary>
internal sealed class BlueskyRepository(SendContext context)
{
    private const string SortableBase32 = "234567abcdefghijklmnopqrstuvwxyz";
    private const int BitsPerDigit = 5;
    private const int DigitMask = (1 << BitsPerDigit) - 1;
    private const int TidLength = 13;
    private const int ClockIdBits = 10;
    private const long ClockIdMask = (1 << ClockIdBits) - 1;
    private const int ClockIdHexDigits = 3;

    private readonly BlueskyClient client = new(context.Poll);

    /// <summary>A timestamp identifier: microseconds since 1970, then ten bits that tell writers apart.</summary>
    public static string CreateTid(DateTimeOffset time, int clockId)
    {
        var microseconds = (time - DateTimeOffset.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond;
        var number = (microseconds << ClockIdBits) | (clockId & ClockIdMask);

        var digits = new char[TidLength];
        for (var i = TidLength - 1; i >= 0; i--)
        {
            digits[i] = SortableBase32[(int)(number & DigitMask)];
            number >>= BitsPerDigit;
        }

        return new string(digits);
    }

    public Task<JsonElement> GetAsync(string method, params (string Name, string? Value)[] query) =>
        client.CallAsync(
            method,
            query,
            async request => (await context.ReadAsync(request)).Json(),
            context.Cancellation
        );

    /// <summary>The DID of a handle, or null if there is no such handle.</summary>
    public async Task<string?> ResolveHandleAsync(string handle)
    {
        var identity = await FindAsync("com.atproto.identity.resolveHandle", ("handle", handle));
        return identity?.Text("did");
    }

    public async Task<bool> HasRecordAsync(string collection, string key)
    {
        var did = await GetDidAsync();
        var record = await FindAsync(
            "com.atproto.repo.getRecord",
            ("repo", did),
            ("collection", collection),
            ("rkey", key)
        );
        return record is not null;
    }

    /// <summary>Creates a record, unless an earlier try has done so, and returns its at:// address.</summary>
    public async Task<string> CreateAsync(
        string collection,
        SendOperation operation,
        Func<Task<JsonObject>> buildRecord
    )
    {
        var did = await GetDidAsync();
        var key = RecordKeyOf(operation);
        if (operation.IsRetry && await HasRecordAsync(collection, key))
        {
            return $"at://{did}/{collection}/{key}";
        }

        var record = await buildRecord();
        record.Insert(0, "$type", collection);
        var body = new
        {
            repo = did,
            collection,
            rkey = key,
            record,
        };
        var response = await WriteAsync("createRecord", body);
        return response.Json().Text("uri")
            ?? throw new SourceException($"{context.Account.Host} answered without the record.");
    }

    public async Task DeleteAsync(string collection, string uri)
    {
        // The request names only the key, so another account's address would delete our own record of that key.
        var did = await GetDidAsync();
        var address = RecordUri.Parse(uri);
        if (address is null || address.Owner != did || address.Collection != collection)
        {
            throw new SourceException("This is not one of the account's own records.");
        }

        var body = new
        {
            repo = did,
            collection,
            rkey = address.Key,
        };
        await WriteAsync("deleteRecord", body);
    }

    // Every try of an operation gets the same key, and the repository holds a key only once.
    private static string RecordKeyOf(SendOperation operation)
    {
        var nonceStart = operation.Nonce.AsSpan(0, ClockIdHexDigits);
        var clockId = int.Parse(nonceStart, NumberStyles.HexNumber, CultureInfo.InvariantCulture);
        return CreateTid(operation.FirstTriedAt, clockId);
    }

    private async Task<string> GetDidAsync() =>
        await client.GetDidAsync(context.Cancellation)
        ?? throw new SourceException($"{context.Account.Host} did not say whose the login is.");

    private Task<FetchResponse> WriteAsync(string method, object body) =>
        client.CallAsync(
            $"com.atproto.repo.{method}",
            [],
            request => context.WriteAsync(HttpMethod.Post, request, Payload.Json(body)),
            context.Cancellation
        );

    private async Task<JsonElement?> FindAsync(string method, params (string Name, string? Value)[] query)
    {
        try
        {
            return await GetAsync(method, query);
        }
        catch (SourceException error)
            when (error is { Status: 400 or 404, Code: "RecordNotFound" or "HandleNotFound" or "InvalidRequest" })
        {
            return null;
        }
    }
}
