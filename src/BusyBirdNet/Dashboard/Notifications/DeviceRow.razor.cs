using System.Globalization;
using BusyBirdNet.Core;
using BusyBirdNet.Dashboard.Controls;
using BusyBirdNet.Push;
using BusyBirdNet.Text;
using Microsoft.AspNetCore.Components;

namespace BusyBirdNet.Dashboard.Notifications;

public partial class DeviceRow
{
    private readonly Outcome outcome = new();
    private string from = "";
    private string until = "";
    private bool isRemoving;

    [Parameter, EditorRequired]
    public string Id { get; set; } = "";

    /// <summary>Whether the page is shown on this very device.</summary>
    [Parameter]
    public bool IsOwn { get; set; }

    [Inject]
    private PushDevices Devices { get; set; } = null!;

    [Inject]
    private PushDelivery Delivery { get; set; } = null!;

    protected override void OnInitialized()
    {
        base.OnInitialized();
        var hours = Devices.Find(Id)?.QuietHours;
        from = Format(hours?.From);
        until = Format(hours?.Until);
        if (RendererInfo.IsInteractive)
        {
            Devices.Changed += OnChange;
        }
    }

    protected override void OnDispose() => Devices.Changed -= OnChange;

    private static string Format(TimeOnly? time) => time?.ToString("HH:mm", CultureInfo.InvariantCulture) ?? "";

    private static TimeOnly Parse(string text)
    {
        if (!TimeOnly.TryParse(text, CultureInfo.InvariantCulture, out var time))
        {
            throw new RefusedException("Quiet hours need both times.");
        }

        return time;
    }

    private string DescribeViews(PushDevice device)
    {
        var views = device
            .Report.Views.Select(view => (Name: NameOf(view), Level: Wording.Level(view.MinLevel)))
            .Where(view => view.Name is not null)
            .Select(view => $"{view.Name} from level {view.Level}");
        return string.Join(", ", views.DefaultIfEmpty("No view"));
    }

    /// <summary>Null if the timeline or the source has been removed.</summary>
    private string? NameOf(WatchedView view) =>
        view switch
        {
            { SourceId: { } sourceId } => Sources.Find(sourceId)?.Title,
            { TimelineId: { } timelineId } => Timelines.Find(timelineId)?.Name,
            _ => "All",
        };

    private Task SaveQuietHoursAsync() =>
        outcome.RunAsync(async () =>
        {
            var isEmpty = from.Length == 0 && until.Length == 0;
            await Devices.SetQuietHoursAsync(Id, isEmpty ? null : new QuietHours(Parse(from), Parse(until)));
            return "Saved.";
        });

    private Task ClearQuietHoursAsync()
    {
        from = "";
        until = "";
        return SaveQuietHoursAsync();
    }

    private Task SendTestAsync(PushDevice device) =>
        outcome.RunAsync(async () =>
        {
            await Delivery.SendTestAsync(device, CancellationToken.None);
            return "The push service has taken it.";
        });

    private Task RemoveAsync() => outcome.RunAsync(() => Devices.RemoveAsync(Id));
}
