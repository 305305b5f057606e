using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Sources.Connecting;

/// <summary>Reads a Mastodon account's lists and followed tags.</summary>
internal static partial class MastodonOffers
{
    private const string MaxIdInLink = "[?&]max_id=(?<id>[^&>]{1,200})[^>]{0,2000}>";
    private const string RelNext = @"\s*;\s*rel=""?next";

    public static async Task<List<StreamOffer>> ListAsync(SendContext context)
    {
        var lists = await ReadPagesAsync(context, "api/v1/lists");
        var tags = await ReadPagesAsync(context, "api/v1/followed_tags");
        var titles = lists.Select(list => list.Text("title")).ToHashSet();
        var listOffers = lists.Select(list => ToList(list, titles));
        return [.. listOffers.Concat(tags.Select(ToTag)).OfType<StreamOffer>()];
    }

    private static StreamOffer? ToList(JsonElement list, HashSet<string?> allTitles)
    {
        if (list.Text("id") is not { } id)
        {
            return null;
        }

        // The id outlasts a renaming, but a source would take it for the title of a list that is called so.
        var title = list.Text("title") ?? id;
        return new StreamOffer("Lists", title, "list", allTitles.Contains(id) ? title : id);
    }

    private static StreamOffer? ToTag(JsonElement tag) =>
        tag.Text("name") is { } name ? new StreamOffer("Followed tags", $"#{name}", "tag", name) : null;

    private static async Task<List<JsonElement>> ReadPagesAsync(SendContext context, string path)
    {
        var items = new List<JsonElement>();
        string? maxId = null;
        for (var page = 0; page < StreamOffers.MaxPages; page++)
        {
            var request = context.CreateRequest(path, ("limit", "200"), ("max_id", maxId));
            var response = await context.ReadUnlessMissingAsync(request);
            if (response?.Json() is not { ValueKind: JsonValueKind.Array } listing)
            {
                break;
            }

            items.AddRange(listing.EnumerateArray());

            // Only the id is taken from the header, so the token is never sent to an address that the server names.
            var next = NextLink().Match(response.Header("Link") ?? "");
            if (!next.Success)
            {
                break;
            }

            maxId = Uri.UnescapeDataString(next.Groups["id"].Value);
        }

        return items;
    }

    [GeneratedRegex(MaxIdInLink + RelNext, RegexOptions.ExplicitCapture)]
    private static partial Regex NextLink();
}
