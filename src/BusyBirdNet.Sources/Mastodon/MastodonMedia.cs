using System.Net;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Posts;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Sources.Mastodon;

/// <summary>Uploads a post's pictures. Each try does so anew; Mastodon removes those that no post takes.</summary>
internal static class MastodonMedia
{
    private static readonly TimeSpan CheckInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan MaxProcessingTime = TimeSpan.FromSeconds(45);

    /// <summary>Returns the pictures' ids once the server is ready to attach them all.</summary>
    public static async Task<List<string>> UploadAsync(SendContext context, IReadOnlyList<DraftPicture> pictures)
    {
        var ids = new List<string>();
        var unready = new List<string>();
        foreach (var picture in pictures)
        {
            var response = await UploadOneAsync(context, picture);
            var id = response.Json().Text("id")
                ?? throw new SourceException($"{context.Account.Host} answered without the picture's id.");
            ids.Add(id);
            if (response.Status == (int)HttpStatusCode.Accepted)
            {
                unready.Add(id);
            }
        }

        var deadline = context.Now + MaxProcessingTime;
        foreach (var id in unready)
        {
            await WaitUntilProcessedAsync(context, id, deadline);
        }

        return ids;
    }

    private static async Task<FetchResponse> UploadOneAsync(SendContext context, DraftPicture picture)
    {
        var payload = Payload.Multipart("file", picture, ("description", picture.Alt == "" ? null : picture.Alt));
        try
        {
            return await context.UploadAsync(context.CreateRequest("api/v2/media"), payload);
        }
        catch (SourceException error) when (error.Status is 404 or 405)
        {
            return await context.UploadAsync(context.CreateRequest("api/v1/media"), payload);
        }
    }

    private static async Task WaitUntilProcessedAsync(SendContext context, string id, DateTimeOffset deadline)
    {
        var request = context.CreateRequest($"api/v1/media/{id.EscapeSegment()}");
        while ((await context.ReadAsync(request)).Status == (int)HttpStatusCode.PartialContent)
        {
            if (context.Now >= deadline)
            {
                throw new SourceException($"{context.Account.Host} takes too long to process a picture; try again.");
            }

            await Task.Delay(CheckInterval, context.Poll.Clock, context.Cancellation);
        }
    }
}
