using System.Text.Json;

namespace BusyBirdNet.Sources.Files;

/// <summary>Turns what a mapper lists into statuses, for a file, which has no poll to deliver them.</summary>
internal static class Listings
{
    /// <summary>Builds the statuses that are neither withheld nor deleted.</summary>
    public static IEnumerable<JsonElement> BuildPresent(this IEnumerable<ListedStatus> listed) =>
        listed.Where(status => status.State == ListedState.Present).Select(status => status.Build());
}
