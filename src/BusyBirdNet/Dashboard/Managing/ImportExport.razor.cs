using BusyBirdNet.Core;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Dashboard.Controls;
using BusyBirdNet.Exchange;
using BusyBirdNet.Learning;
using BusyBirdNet.Sources;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Forms;
using Microsoft.AspNetCore.WebUtilities;

namespace BusyBirdNet.Dashboard.Managing;

/// <summary>The form that imports a file, and the links that download sources and statuses.</summary>
public partial class ImportExport
{
    private const string FlattenFolders = "flat";
    private const string StartPaused = "paused";

    private static readonly Choice[] FolderChoices =
    [
        new("timelines", "Become timelines"),
        new(FlattenFolders, "All go into one timeline"),
    ];

    private static readonly Choice[] StartChoices =
    [
        new("polled", "Are read at once"),
        new(StartPaused, "Start paused"),
    ];

    private readonly Outcome outcome = new();
    private IReadOnlyList<string> problems = [];
    private IBrowserFile? file;
    private string chosenTimelineName = "";
    private string folderChoice = FolderChoices[0].Value;
    private string startChoice = StartChoices[0].Value;
    private bool learn = true;
    private string author = "";
    private string charset = "";
    private string progressText = BrowserImport.StartingText;

    /// <summary>Null lets the reader choose.</summary>
    [Parameter]
    public int? TimelineId { get; set; }

    [Inject]
    private TimelineCatalog Timelines { get; set; } = null!;

    [Inject]
    private SourceCatalog Sources { get; set; } = null!;

    [Inject]
    private Importer Importer { get; set; } = null!;

    [Inject]
    private Teaching Teaching { get; set; } = null!;

    private Timeline? TargetTimeline => Timelines.FindTarget(TimelineId, chosenTimelineName);

    private string OpmlPath =>
        TimelineId is null
            ? "api/sources.opml"
            : $"api/sources.opml?timeline={Uri.EscapeDataString(TargetTimeline?.Name ?? "")}";

    private string OpmlPathWithSecrets => QueryHelpers.AddQueryString(OpmlPath, "secrets", "1");

    private static string? TrimToNull(string text)
    {
        var trimmed = text.Trim().TrimStart('@');
        return trimmed.Length > 0 ? trimmed : null;
    }

    private List<string> ListOmissions()
    {
        var omissions = new List<string>();
        foreach (var source in Sources.All.Where(source => TimelineId is null || source.TimelineId == TimelineId))
        {
            if (ExportedAddress.Of(source, withSecrets: false).Omitted is { } omitted)
            {
                omissions.Add(OpmlExport.DescribeOmission(source.Title, omitted));
            }
        }

        return omissions;
    }

    private void OnFileChosen(InputFileChangeEventArgs change) => file = change.FileCount > 0 ? change.File : null;

    private void ShowProgress(string text)
    {
        progressText = text;
        StateHasChanged();
    }

    /// <returns>A summary of what was imported.</returns>
    private async Task<string> ImportAsync()
    {
        problems = [];
        var timeline = TargetTimeline;
        if (timeline is null)
        {
            throw new RefusedException("There is no timeline to import into; make one first.");
        }

        if (file is null)
        {
            throw new RefusedException("Choose a file first.");
        }

        var hints = new FileHints(TrimToNull(charset), null, TrimToNull(author));
        var options = new ImportOptions(hints, startChoice == StartPaused, folderChoice == FlattenFolders)
        {
            Learn = learn,
        };
        var imported = await Importer.ImportFromBrowserAsync(file, timeline, options, ShowProgress);
        if (imported.Known is not null)
        {
            await Teaching.NoteOfferedAsync();
        }

        problems = imported.Problems ?? [];
        return imported.Summary();
    }
}
