using System.Text.Json;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Core.Queries;

/// <summary>Tells a post's own warning from what the reader's filters on its network have added to it.</summary>
public static class ContentWarnings
{
    /// <summary>The warning to pass on to others, without the titles of the reader's filters.</summary>
    public static string? AuthorsWarning(this JsonElement status)
    {
        var busybird = status.Field("busybird");
        var original = busybird.Field("original");
        var isFiltered = original.Field("filtered").ValueKind == JsonValueKind.True;
        return (isFiltered ? original : busybird).Text("warning");
    }
}
