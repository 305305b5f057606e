using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Posts;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Sources.Bluesky;

/// <summary>Reads, creates and deletes the records of the account that is sending.</summary>
internal sealed class BlueskyRepository(SendContext context, BlueskyHosts? hosts = null)
{
    public const string Posts = "app.bsky.feed.post";

    private const string TimeFormat = "yyyy-MM-dd'T'HH:mm:ss.fff'Z'";
    private const string SortableBase32 = "234567abcdefghijklmnopqrstuvwxyz";
    private const int BitsPerDigit = 5;
    private const int DigitMask = (1 << BitsPerDigit) - 1;
    private const int TidLength = 13;
    private const int ClockIdBits = 10;
    private const long ClockIdMask = (1 << ClockIdBits) - 1;
    private const int ClockIdHexDigits = 3;

    public BlueskyClient Client { get; } = new(context.Poll, hosts);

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

    public static JsonObject ReferenceTo(JsonElement post) =>
        new() { ["uri"] = post.Text("uri"), ["cid"] = post.Text("cid") };

    public static SourceException PostIsGone() => new("Bluesky no longer shows this post.");

    public Task<JsonElement> GetAsync(string method, params (string Name, string? Value)[] query) =>
        Client.CallAsync(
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

    /// <summary>The view of a post, or null if it is gone.</summary>
    public async Task<JsonElement?> FindPostAsync(string uri)
    {
        var reply = await GetAsync("app.bsky.feed.getPosts", ("uris", uri));
        return reply.Items("posts").Cast<JsonElement?>().FirstOrDefault() ?? await FindOwnPostAsync(uri);
    }

    public async Task<bool> HasRecordAsync(string collection, string key) =>
        await FindRecordAsync(collection, key) is not null;

    /// <summary>The addresses of those of the newest records that are about this account.</summary>
    public async Task<List<string>> FindRecentAsync(string collection, string subjectDid)
    {
        var did = await GetDidAsync();
        var reply = await GetAsync(
            "com.atproto.repo.listRecords",
            ("repo", did),
            ("collection", collection),
            ("limit", "100")
        );
        var records = reply.Items("records").Where(record => record.Field("value").Text("subject") == subjectDid);
        return [.. records.Select(record => record.Text("uri")).OfType<string>()];
    }

    /// <summary>Returns the blob, as a record refers to it.</summary>
    public async Task<JsonObject> UploadAsync(byte[] bytes, string type)
    {
        var response = await Client.CallAsync(
            "com.atproto.repo.uploadBlob",
            [],
            request => context.UploadAsync(request, new Payload(bytes, type)),
            context.Cancellation
        );
        return response.Json().Object("blob")?.ToObject()
            ?? throw new SourceException($"{context.Account.Host} answered without the picture.");
    }

    /// <summary>Calls a method that changes something.</summary>
    public Task<FetchResponse> WriteAsync(string method, object body) =>
        Client.CallAsync(
            method,
            [],
            request => context.WriteAsync(HttpMethod.Post, request, Payload.Json(body)),
            context.Cancellation
        );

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
        record.Insert(
            1,
            "createdAt",
            operation.FirstTriedAt.UtcDateTime.ToString(TimeFormat, CultureInfo.InvariantCulture)
        );
        var body = new
        {
            repo = did,
            collection,
            rkey = key,
            record,
        };
        var response = await WriteAsync("com.atproto.repo.createRecord", body);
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
        await WriteAsync("com.atproto.repo.deleteRecord", body);
    }

    // Every try of an operation gets the same key, and the repository holds a key only once.
    private static string RecordKeyOf(SendOperation operation)
    {
        var nonceStart = operation.Nonce.AsSpan(0, ClockIdHexDigits);
        var clockId = int.Parse(nonceStart, NumberStyles.HexNumber, CultureInfo.InvariantCulture);
        return CreateTid(operation.FirstTriedAt, clockId);
    }

    private async Task<string> GetDidAsync() =>
        (await Client.GetSessionAsync(context.Cancellation)).Did
        ?? throw new SourceException($"{context.Account.Host} did not say whose the login is.");

    // A new post has no view until the AppView has indexed it, but the account's own are in its repository at once.
    private async Task<JsonElement?> FindOwnPostAsync(string uri)
    {
        var session = Client.HasLogin ? await Client.GetSessionAsync(context.Cancellation) : null;
        var address = RecordUri.Parse(uri);
        if (address is null || session is null || address.Owner != session.Did)
        {
            return null;
        }

        if (await FindRecordAsync(Posts, address.Key) is not { } found || found.Object("value") is not { } record)
        {
            return null;
        }

        var author = new { did = session.Did, handle = session.Handle };
        return JsonSerializer.SerializeToElement(
            new
            {
                uri,
                cid = found.Text("cid"),
                author,
                record,
            }
        );
    }

    private async Task<JsonElement?> FindRecordAsync(string collection, string key)
    {
        var did = await GetDidAsync();
        return await FindAsync("com.atproto.repo.getRecord", ("repo", did), ("collection", collection), ("rkey", key));
    }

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
