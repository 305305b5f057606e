using System.Text.Json;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Cards;

/// <summary>Finds the page of a status on its own site.</summary>
internal static class Permalinks
{
    /// <summary>For a repost, the page of the original if it has one.</summary>
    public static Uri? OfCard(JsonElement status, TimelineSettings settings) =>
        Of(status.Shown(), settings) ?? WebAddress.Parse(status.Permalink());

    public static Uri? Of(JsonElement status, TimelineSettings settings)
    {
        if (WebAddress.Parse(status.Permalink()) is { } permalink)
        {
            return permalink;
        }

        var user = status.Field("user").Text("screen_name");
        var id = status.Field("busybird").Field("original").Text("id") ?? status.Text("id_str") ?? status.Text("id");
        return LinkedText.FillTemplate(settings.PermalinkTemplate, ("{user}", user), ("{id}", id));
    }
}
