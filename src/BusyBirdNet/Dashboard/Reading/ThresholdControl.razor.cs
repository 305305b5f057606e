using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Dashboard.Managing;
using BusyBirdNet.Text;
using Microsoft.AspNetCore.Components;
using Microsoft.JSInterop;

namespace BusyBirdNet.Dashboard.Reading;

/// <summary>
/// The unread count and the level buttons. <c>reader.js</c> handles the clicks, so that they work before the circuit
/// is up, and reports the new threshold here. In turn, each render tells the script that something has changed.
/// </summary>
public partial class ThresholdControl
{
    // A level stays when its count runs out, so that the buttons do not move under the reader.
    private readonly HashSet<int> offeredLevels = [0];
    private DotNetObjectReference<ThresholdControl>? scriptReference;
    private int threshold;
    private bool haveLevelsDiffered;

    [Parameter, EditorRequired]
    public string ViewKey { get; set; } = "";

    /// <summary>The threshold to show until the script reports one.</summary>
    [Parameter]
    public int Initial { get; set; }

    [Inject]
    private IJSRuntime Script { get; set; } = null!;

    [Inject]
    private ISourceCounts SourceCounts { get; set; } = null!;

    [JSInvokable]
    public void SetThreshold(int level)
    {
        threshold = level;
        StateHasChanged();
    }

    protected override void OnParametersSet() => threshold = Initial;

    protected override async Task OnAfterRenderAsync(bool firstRender)
    {
        // If a call fails, the script catches up by itself when the connection is back.
        if (firstRender)
        {
            scriptReference = DotNetObjectReference.Create(this);
            await Script.TryInvokeAsync("busybird.attach", scriptReference);
        }
        else
        {
            await Script.TryInvokeAsync("busybird.changed");
        }
    }

    protected override void OnDispose() => scriptReference?.Dispose();

    private static string ReadingTimeSuffix(LevelCount unread) =>
        unread.Count > 0 ? $", {Wording.Duration(unread.ReadingSeconds)}" : "";

    /// <summary>
    /// Whether the statuses have more than one level or soon will, or have one that the threshold hides. Once true it
    /// stays so, or the list would move as the buttons came and went.
    /// </summary>
    private bool LevelsDiffer(ReadingView view)
    {
        var levels = view.Timelines.SelectMany(timeline => Store.Levels(timeline.Id)).Distinct().ToList();
        var willLearn = levels.Count > 0 && view.Timelines.Any(timeline => timeline.Settings.Learn);
        haveLevelsDiffered |= willLearn || levels.Count > 1 || levels.Exists(level => level < threshold);
        return haveLevelsDiffered;
    }

    /// <summary>Takes in any new levels, and returns all that get a button, lowest first.</summary>
    private IEnumerable<int> UpdateOfferedLevels(UnackedCounts counts)
    {
        offeredLevels.UnionWith(counts.Levels.Select(count => count.Level));
        return offeredLevels.Append(threshold).Distinct().Order();
    }
}
