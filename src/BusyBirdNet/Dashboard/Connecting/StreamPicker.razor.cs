using BusyBirdNet.Core;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Dashboard.Controls;
using BusyBirdNet.Dashboard.Managing;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Connecting;
using BusyBirdNet.Text;
using Microsoft.AspNetCore.Components;

namespace BusyBirdNet.Dashboard.Connecting;

/// <summary>
/// Offers one account's lists and feeds, to add as sources. The network is asked only when the reader opens it. It must
/// be rendered for the owner alone.
/// </summary>
public partial class StreamPicker
{
    private readonly Outcome outcome = new();
    private readonly HashSet<StreamOffer> ticked = [];
    private Dictionary<StreamOffer, Source> added = [];
    private string timelineName = "";

    // Null while the picker is closed.
    private IReadOnlyList<StreamOffer>? offers;

    [Parameter, EditorRequired]
    public string AccountId { get; set; } = "";

    /// <summary>What is offered, as in "lists and tags".</summary>
    [Parameter, EditorRequired]
    public string Description { get; set; } = "";

    [Inject]
    private StreamOffers Offers { get; set; } = null!;

    [Inject]
    private TimelineCatalog Timelines { get; set; } = null!;

    private Timeline? TargetTimeline => Timelines.FindTarget(pageTimelineId: null, timelineName);

    private Timeline? TimelineOf(StreamOffer offer) =>
        added.TryGetValue(offer, out var source) ? Timelines.Find(source.TimelineId) : null;

    private void Tick(StreamOffer offer, bool isTicked)
    {
        if (isTicked)
        {
            ticked.Add(offer);
        }
        else
        {
            ticked.Remove(offer);
        }
    }

    private Task ToggleAsync() => offers is null ? outcome.RunAsync(OpenAsync) : outcome.RunAsync(CloseAsync);

    private async Task<string> OpenAsync()
    {
        var account = Offers.RequireAccount(AccountId);
        offers = await Offers.ListAsync(account, CancellationToken.None);
        added = Offers.FindAdded(account, offers);
        timelineName = Timelines.Find(account.Sources[0].TimelineId)?.Name ?? "";
        return offers.Count == 0 ? "This account has none on its server." : "";
    }

    private Task CloseAsync()
    {
        offers = null;
        ticked.Clear();
        return Task.CompletedTask;
    }

    private async Task<string> AddAsync()
    {
        var account = Offers.RequireAccount(AccountId);
        var shown = offers ?? [];
        if (ticked.Count == 0 || TargetTimeline is not { } timeline)
        {
            throw new RefusedException("Tick what you want to add.");
        }

        try
        {
            var sources = await Offers.AddAsync(account, [.. shown.Where(ticked.Contains)], timeline);
            ticked.Clear();
            return sources.Count == 0
                ? "Those have been added already."
                : $"Added {Wording.Sources(sources.Count)} to {timeline.Name}.";
        }
        finally
        {
            added = Offers.FindAdded(account, shown);
        }
    }
}
