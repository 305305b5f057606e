using System.Net.Http.Headers;
using BusyBirdNet.Core.Html;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Sources.TenCenturies;

/// <summary>Uploads a post's pictures. The server attaches the files whose addresses are in the text.</summary>
internal static class TenCenturiesPictures
{
    public const int MaxCount = 4;

    private const int MaxQuoteLength = 200;

    /// <summary>Returns the draft with a Markdown image after its text for each picture.</summary>
    public static async Task<Draft> UploadIntoAsync(SendContext context, Draft draft)
    {
        var text = draft.Text;
        foreach (var picture in draft.Pictures)
        {
            var address = await UploadAsync(context, picture);
            text = $"{text}\n\n![{ToLabel(picture.Alt)}]({address.AbsoluteUri})".TrimStart();
        }

        return draft with
        {
            Text = text,
        };
    }

    // A bracket or a blank line would end the image's label.
    private static string ToLabel(string description) =>
        description.ReplaceLineEndings(" ").Replace('[', '(').Replace(']', ')').Replace('\\', '/');

    private static async Task<Uri> UploadAsync(SendContext context, DraftPicture picture)
    {
        var request = TenCenturiesApi.CreateRequest(
            context.Settings,
            context.Settings.HomeTarget.At("api/files/upload")
        );
        var response = TenCenturiesApi.WithBodyStatus(await context.UploadAsync(request, await ToFormAsync(picture)));
        if (!response.IsSuccess)
        {
            throw SendErrors.Of(context.Settings, request, response);
        }

        var data = response.Json().Field("data");
        var url = data.Items("files").FirstOrDefault().Text("cdn_url");
        if (Links.Resolve(url, context.Settings.Site) is { } address)
        {
            return address;
        }

        var reason = data.Items("errors").FirstOrDefault().Text("reason") ?? data.Text();
        var quote = ServerErrorText.Quote(reason, context.Settings, MaxQuoteLength);
        throw new SourceException($"{context.Account.Host} did not take the picture.{quote}");
    }

    // The server stores a file by its name and the second, so two of one name would replace each other.
    private static async Task<Payload> ToFormAsync(DraftPicture picture)
    {
        var file = new ByteArrayContent(picture.Bytes);
        file.Headers.ContentType = new MediaTypeHeaderValue(picture.Type);
        using var form = new MultipartFormDataContent { { file, "file", $"{Guid.NewGuid():N}-{picture.FileName}" } };
        return new Payload(await form.ReadAsByteArrayAsync(), form.Headers.ContentType!.ToString());
    }
}
