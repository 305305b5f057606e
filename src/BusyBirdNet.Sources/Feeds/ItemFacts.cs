using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Html;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Articles;

namespace BusyBirdNet.Sources.Feeds;

/// <summary>What two versions of an item are compared by. It is read from a status, stored or newly built.</summary>
/// <param name="OwnId">The id that the feed gives the item.</param>
/// <param name="Link">As <see cref="NormalizeLink"/> gives it.</param>
/// <param name="Files">The names of its attachments.</param>
internal sealed partial record ItemFacts(
    string? OwnId,
    string? Link,
    string Title,
    string Body,
    string? Picture,
    IReadOnlyList<string> Files
)
{
    private const int MaxBodyLength = 20_000;

    public static ItemFacts Of(JsonElement status)
    {
        var busybird = status.Field("busybird");
        var title = busybird.Text("title") ?? "";
        var body = FullTextStatus.OwnText(status);
        var picture = status.Field("extended_entities").Items("media").FirstOrDefault().Text("media_url");
        var files = busybird.Items("attachments").Select(file => NameOfFile(file.Text("url") ?? ""));
        return new ItemFacts(
            busybird.Field("original").Text("id"),
            NormalizeLink(WebAddress.Parse(status.Permalink())),
            title,
            Excerpt.Start(body, MaxBodyLength),
            picture is null ? null : Path.GetFileName(PictureAddress.WithoutSize(picture)),
            [.. files]
        );
    }

    /// <summary>The link without its scheme and campaign parameters, or null if it leads to a front page.</summary>
    public static string? NormalizeLink(Uri? link)
    {
        if (link is null)
        {
            return null;
        }

        var page = link.AbsolutePath.TrimEnd('/') + CampaignParameter().Replace(link.Query, "") + link.Fragment;
        return page.Length == 0 ? null : link.IdnHost.Replace("www.", "", StringComparison.Ordinal) + page;
    }

    // A podcast's host may change the start of an address and its query at any time.
    private static string NameOfFile(string address) =>
        WebAddress.Parse(address) is { } file ? Path.GetFileName(file.AbsolutePath) : address;

    [GeneratedRegex("[?&]utm_[^&]*")]
    private static partial Regex CampaignParameter();
}
