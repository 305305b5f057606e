using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Dashboard;

internal static class Headline
{
    /// <summary>A status in one line, for the overview and for notifications. A warning stands in for what it covers.</summary>
    public static string Of(Status status)
    {
        using var document = status.Parse();
        var shown = document.RootElement.Shown();
        return Excerpt.Line(shown.Field("busybird").Text("warning") ?? shown.Field("busybird").Text("title") ?? shown.Text("text") ?? "A status without text", 160);
    }
}
