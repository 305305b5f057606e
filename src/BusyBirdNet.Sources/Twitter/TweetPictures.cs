using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Sources.Twitter;

/// <summary>Uploads a tweet's pictures. OAuth 1.0a signs neither a multipart body nor one of JSON.</summary>
internal static class TweetPictures
{
    public const int MaxCount = 4;

    private const int MaxQuoteLength = 200;

    /// <summary>Returns the value of <c>media_ids</c>, or null if there are no pictures.</summary>
    public static async Task<string?> UploadAllAsync(SendContext context, IReadOnlyList<DraftPicture> pictures)
    {
        var ids = new List<string>();
        foreach (var picture in pictures)
        {
            var id = await UploadAsync(context, picture);
            if (picture.Alt.Length > 0)
            {
                await DescribeAsync(context, id, picture.Alt);
            }

            ids.Add(id);
        }

        return ids.Count > 0 ? string.Join(',', ids) : null;
    }

    private static async Task<string> UploadAsync(SendContext context, DraftPicture picture)
    {
        var body = Payload.Multipart("media", picture);
        var response = await PostAsync(context, "media/upload", body, ifNotOffered: "takes no pictures");
        var reply = TwitterRequests.Parse(context, response);
        var id = reply.Text("media_id_string") ?? reply.Text("media_id");
        if (!TwitterRequests.IsNumericId(id))
        {
            // GNU social refuses a file with a 200.
            var quote = ServerErrorText.Quote(ServerErrorText.Find(reply), context.Settings, MaxQuoteLength);
            throw new SourceException($"{context.Account.Host} did not take the picture.{quote}");
        }

        return id!;
    }

    private static Task<FetchResponse> DescribeAsync(SendContext context, string id, string description)
    {
        var body = Payload.Json(new { media_id = id, alt_text = new { text = description } });
        const string NotOffered = "cannot keep a picture's description; send the picture without one";
        return PostAsync(context, "media/metadata/create", body, NotOffered);
    }

    /// <param name="ifNotOffered">What to say of a server that lacks the route.</param>
    private static async Task<FetchResponse> PostAsync(
        SendContext context,
        string path,
        Payload body,
        string ifNotOffered
    )
    {
        try
        {
            return await context.UploadAsync(TwitterRequests.Create(context, path, query: [], form: []), body);
        }
        catch (SourceException error) when (TwitterRequests.MayBeWrongRoute(error))
        {
            throw new SourceException($"{context.Account.Host} {ifNotOffered}.");
        }
    }
}
