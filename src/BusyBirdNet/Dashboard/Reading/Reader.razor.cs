using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Dashboard.Composing;
using BusyBirdNet.Sources.Sending;
using Microsoft.AspNetCore.Components;

namespace BusyBirdNet.Dashboard.Reading;

/// <summary>
/// A reading page: the bar, the first page of the list, and the side panel. The list is plain HTML that
/// <c>reader.js</c> extends, so that nothing on the server or the connection can move it.
/// </summary>
public partial class Reader
{
    private ReadingSession session = null!;
    private ListPage firstPage = null!;
    private string? searchError;

    [Parameter, EditorRequired]
    public ReadingView View { get; set; } = null!;

    /// <summary>Leaves out the list and all that is live. <c>offline-page.js</c> fills the page in.</summary>
    [Parameter]
    public bool IsOffline { get; set; }

    /// <summary>More content for the bar.</summary>
    [Parameter]
    public RenderFragment? BarContent { get; set; }

    /// <summary>What stands between the bar and the list.</summary>
    [Parameter]
    public RenderFragment? ChildContent { get; set; }

    [Inject]
    private ViewPreferences Preferences { get; set; } = null!;

    [Inject]
    private ListPages Pages { get; set; } = null!;

    [Inject]
    private Accounts Accounts { get; set; } = null!;

    [Inject]
    private NetworkActions NetworkActions { get; set; } = null!;

    private string SessionJson => JsonSerializer.Serialize(session, SettingsJson.Options);

    private bool CanPost =>
        !IsOffline && Accounts.Within(NetworkActions.OwnerPermit).Any(account => account.Can(Verb.Post));

    protected override void OnParametersSet()
    {
        session = Preferences.StartSession(View);
        try
        {
            firstPage = IsOffline ? new ListPage([]) : Pages.Get(View, session);
            searchError = null;
        }
        catch (RefusedException tooBroad) when (View.Search is not null)
        {
            firstPage = new ListPage([]);
            searchError = tooBroad.Message;
        }
    }
}
