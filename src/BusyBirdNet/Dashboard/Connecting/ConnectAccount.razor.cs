using BusyBirdNet.Core;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Dashboard.Controls;
using BusyBirdNet.Dashboard.Managing;
using BusyBirdNet.Sources.Connecting;
using Microsoft.AspNetCore.Components;

namespace BusyBirdNet.Dashboard.Connecting;

/// <summary>The form that logs in to a network. It must be rendered for the owner alone.</summary>
public partial class ConnectAccount
{
    private const string Mastodon = "mastodon";
    private const string Bluesky = "bluesky";
    private const string Twitter = "twitter";

    private static readonly Choice[] NetworkChoices =
    [
        new(Mastodon, "Mastodon and compatible"),
        new(Bluesky, "Bluesky"),
        new(Twitter, "Twitter API (OAuth 1.0a)"),
    ];

    private Outcome outcome = new();
    private string network = Mastodon;
    private string timelineName = "";
    private string server = "";

    // A handle and its app password, or a consumer key and its secret.
    private string identifier = "";
    private string secret = "";

    [Inject]
    private AccountConnector Connector { get; set; } = null!;

    [Inject]
    private ConnectionResults Results { get; set; } = null!;

    [Inject]
    private NavigationManager Navigation { get; set; } = null!;

    private Timeline? TargetTimeline => Timelines.FindTarget(pageTimelineId: null, timelineName);

    // The browser says what its base is. That is right behind any proxy, and is where its login cookie holds.
    private Uri ReturnAddress => Navigation.ToAbsoluteUri(ConnectRoutes.ReturnPath);

    // What was typed for one network must not be sent to another.
    private void ChooseNetwork(string chosen)
    {
        network = chosen;
        server = "";
        identifier = "";
        secret = "";
        outcome = new Outcome();
    }

    private async Task ConnectAsync()
    {
        var timeline = TargetTimeline ?? throw new RefusedException("There is no timeline yet; make one above.");
        var nextPage = await ConnectAndFindNextPageAsync(timeline);

        // A script opens the page, as the content security policy lets no form lead to another site.
        Navigation.NavigateTo(nextPage, forceLoad: true);
    }

    private async Task<string> ConnectAndFindNextPageAsync(Timeline timeline)
    {
        if (network == Bluesky)
        {
            var account = await Connector.ConnectBlueskyAsync(identifier, secret, server, timeline);
            return Results.KeepForPage(new ConnectionResult(account, Problem: null));
        }

        var approvalPage =
            network == Mastodon
                ? await Connector.BeginMastodonAsync(server, ReturnAddress, timeline)
                : await Connector.BeginTwitterAsync(server, identifier, secret, ReturnAddress, timeline);
        return approvalPage.AbsoluteUri;
    }
}
