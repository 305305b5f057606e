using System.Text.Json;

namespace BusyBirdNet.Sources.Files;

internal static class Listings
{
    /// <summary>The statuses that are for the reader.</summary>
    public static IEnumerable<JsonElement> Present(this IEnumerable<ListedStatus> listed) =>
        listed.Where(status => status.State == ListedState.Present).Select(status => status.Build());
}
