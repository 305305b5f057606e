using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Rules;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;
using Microsoft.AspNetCore.Components;

namespace BusyBirdNet.Dashboard.Controls;

/// <summary>
/// A component that renders again when statuses, timelines, sources, rules or saved views change. The first change is
/// shown at once, and later ones are throttled, so that a flood of changes does not cause a flood of renders.
/// </summary>
public abstract class LiveComponent : ComponentBase, IDisposable
{
    private int pendingChanges;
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

    protected virtual TimeSpan MinRenderInterval => TimeSpan.FromMilliseconds(200);

    public void Dispose()
    {
        disposed = true;
        Store.Changed -= OnStatusChange;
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
            Store.Changed += OnStatusChange;
            Timelines.Changed += OnChange;
            Sources.Changed += OnChange;
            Rules.Changed += OnChange;
            Views.Changed += OnChange;
        }
    }

    // This is called on the store's writer thread, which must not be the one to render.
    protected void OnChange()
    {
        var isFirstPending = Interlocked.Increment(ref pendingChanges) == 1;
        if (isFirstPending)
        {
            _ = Task.Run(RenderPendingChangesAsync);
        }
    }

    private void OnStatusChange(StatusChange change) => OnChange();

    private async Task RenderPendingChangesAsync()
    {
        while (true)
        {
            var rendered = Volatile.Read(ref pendingChanges);
            await InvokeAsync(StateHasChanged);
            await Task.Delay(MinRenderInterval);
            if (disposed)
            {
                return;
            }

            var stillPending = Interlocked.Add(ref pendingChanges, -rendered);
            if (stillPending <= 0)
            {
                return;
            }
        }
    }
}
