using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Rules;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;
using Microsoft.AspNetCore.Components;

namespace BusyBirdNet.Dashboard.Controls;

/// <summary>A component that draws itself again when statuses, timelines, sources, rules or saved views change: at once, then at a pace that a flood cannot raise.</summary>
public abstract class LiveComponent : ComponentBase, IDisposable
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(200);

    private int changes;
    private volatile bool disposed;

    [Inject]
    protected IStatusStore Store { get; set; } = null!;

    [Inject]
    protected TimelineCatalog Timelines { get; set; } = null!;

    [Inject]
    protected SourceCatalog Sources { get; set; } = null!;

    [Inject]
    protected RuleBook Rules { get; set; } = null!;

    [Inject]
    protected SavedViews Views { get; set; } = null!;

    public void Dispose()
    {
        disposed = true;
        Store.Changed -= OnStatuses;
        Timelines.Changed -= OnChange;
        Sources.Changed -= OnChange;
        Rules.Changed -= OnChange;
        Views.Changed -= OnChange;
        OnDispose();
        GC.SuppressFinalize(this);
    }

    protected virtual void OnDispose() { }

    protected override void OnInitialized()
    {
        if (RendererInfo.IsInteractive)
        {
            Store.Changed += OnStatuses;
            Timelines.Changed += OnChange;
            Sources.Changed += OnChange;
            Rules.Changed += OnChange;
            Views.Changed += OnChange;
        }
    }

    // Called on the store's writer thread, which must not be the one to draw.
    protected void OnChange()
    {
        if (Interlocked.Increment(ref changes) == 1)
        {
            _ = Task.Run(RedrawAsync);
        }
    }

    private void OnStatuses(StatusChange change) => OnChange();

    private async Task RedrawAsync()
    {
        int drawn;
        do
        {
            drawn = Volatile.Read(ref changes);
            await InvokeAsync(StateHasChanged);
            await Task.Delay(Pause);
        } while (!disposed && Interlocked.Add(ref changes, -drawn) > 0);
    }
}
