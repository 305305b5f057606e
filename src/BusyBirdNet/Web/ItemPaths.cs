using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Web;

internal static class ItemPaths
{
    /// <summary>The path of the page that shows this status alone, relative to the site's base.</summary>
    public static string Path(this StatusEntry entry) => $"items/{entry.Sequence}";
}
