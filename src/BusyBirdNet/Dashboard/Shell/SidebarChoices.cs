using System.Globalization;

namespace BusyBirdNet.Dashboard.Shell;

/// <summary>
/// How this browser has arranged its sidebar. <c>sidebar.js</c> keeps that in cookies, so that a page arrives arranged.
/// </summary>
internal sealed record SidebarChoices(IReadOnlyList<int> OpenIds, bool HidesRead)
{
    public static SidebarChoices Read(HttpContext? context)
    {
        var cookies = context?.Request.Cookies;
        var openIds = new List<int>();
        foreach (var text in cookies?["bb-sidebar-open"]?.Split('.') ?? [])
        {
            if (int.TryParse(text, CultureInfo.InvariantCulture, out var id))
            {
                openIds.Add(id);
            }
        }

        return new SidebarChoices(openIds, HidesRead: cookies?["bb-sidebar-hide-read"] == "true");
    }
}
