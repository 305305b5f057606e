using System.Text.Json;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Text;

internal static class Headline
{
    public static string Of(Status status) => Of(status.ToElement());

    /// <summary>A status in one line, for the overview and for notifications. A warning stands in for what it covers.</summary>
    public static string Of(JsonElement status)
    {
        var shown = status.Shown();
        return Excerpt.Line(
            shown.Field("busybird").Text("warning")
                ?? shown.Field("busybird").Text("title")
                ?? shown.Text("text")
                ?? "A status without text",
            160
        );
    }
}
