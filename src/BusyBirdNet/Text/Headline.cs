using System.Text.Json;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Text;

/// <summary>A status in one line, for lists and notifications.</summary>
internal static class Headline
{
    private const int MaxLength = 160;

    public static string Of(Status status) => Of(status.ToElementToRead());

    public static string Of(JsonElement status)
    {
        var shown = status.Shown();
        var details = shown.Field("busybird");

        // A content warning stands in for the text that it covers.
        var text = details.Text("warning") ?? details.Text("title") ?? shown.Text("text") ?? "An item without text";
        return Excerpt.Line(text, MaxLength);
    }
}
