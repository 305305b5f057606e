using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Bluesky;

/// <summary>The parts of a post's view, which a quoted post has under other names.</summary>
internal static class PostViews
{
    /// <summary>The post of a feed item, or a bare post itself.</summary>
    public static JsonElement Of(JsonElement item) => item.Object("post") ?? item;

    public static JsonElement RecordOf(JsonElement view) => view.Object("value") ?? view.Field("record");

    public static IEnumerable<JsonElement> EmbedsOf(JsonElement view) =>
        view.Items("embeds").Append(view.Field("embed"));

    /// <summary>The view of the post that this one quotes, if it can be seen.</summary>
    public static JsonElement? QuoteIn(JsonElement view)
    {
        foreach (var embed in EmbedsOf(view))
        {
            // Beside pictures, the record lies one level deeper.
            var record = embed.Field("record").Object("record") ?? embed.Field("record");
            if (record.Object("value") is not null)
            {
                return record;
            }
        }

        return null;
    }

    /// <summary>The text, the descriptions of pictures and video, and what a link card says.</summary>
    public static IEnumerable<string> TextsOf(JsonElement view)
    {
        var texts = new List<string?> { RecordOf(view).Text("text") };
        foreach (var embed in EmbedsOf(view))
        {
            var media = embed.Object("media") ?? embed;
            var pictures = media.Items("images").Concat(media.Items("items")).Append(media);
            texts.AddRange(pictures.Select(picture => picture.Text("alt")));
            texts.Add(media.Field("external").Text("title"));
            texts.Add(media.Field("external").Text("description"));
        }

        return texts.OfType<string>();
    }

    /// <summary>The tags in the text and beside it.</summary>
    public static IEnumerable<string?> TagsOf(JsonElement view)
    {
        var record = RecordOf(view);
        var features = record.Items("facets").SelectMany(facet => facet.Items("features"));
        return features.Select(feature => feature.Text("tag")).Concat(record.Items("tags").Select(tag => tag.Text()));
    }
}
