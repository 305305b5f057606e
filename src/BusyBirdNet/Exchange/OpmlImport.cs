using System.Security.Claims;
using BusyBirdNet.Access;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Learning.History;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Exchange;

/// <summary>Makes sources of outlines, and timelines of their folders. A bad outline does not stop the rest.</summary>
internal sealed class OpmlImport(TimelineCatalog timelines, SourceCatalog sources)
{
    private const string MissingSecrets =
        "It was exported without its secrets, and is paused; enter its login or its full address.";

    /// <param name="defaultTimeline">Takes the outlines that are in no folder.</param>
    public async Task<ImportResult> AddAsync(
        Timeline defaultTimeline,
        IReadOnlyList<Outline> outlines,
        ImportOptions options,
        ClaimsPrincipal caller,
        ImportProgress progress
    )
    {
        var allowed = new AllowedTimelines(timelines, caller);
        var existing = sources.All.ToLookup(source => source.TimelineId, source => source.Settings);
        var added = 0;
        var known = 0;
        var problems = new List<string>();
        foreach (var (index, outline) in outlines.Index())
        {
            progress.Advance(added, (double)index / outlines.Count);
            try
            {
                var settings = outline.ToSettings();
                if (!options.Flat && IsInOtherFolder(outline, settings, defaultTimeline, allowed))
                {
                    known++;
                    continue;
                }

                var folder = options.Flat ? null : outline.Folder;
                var timeline = await FindOrCreateTimelineAsync(folder, defaultTimeline, allowed);
                if (sources.Has(timeline, settings) || IsExportOfAny(outline, settings, existing[timeline.Id]))
                {
                    known++;
                    continue;
                }

                if (options.Learn)
                {
                    await timelines.SetLearnAsync(timeline, learn: true);
                }

                await sources.AddAsync(timeline, settings with { Paused = settings.Paused || options.Paused });
                added++;
                if (outline.LacksSecrets)
                {
                    problems.Add(FormatProblem(outline, MissingSecrets));
                }
            }
            catch (RefusedException refusal)
                when (refusal.Reason is Refusal.Invalid or Refusal.Forbidden or Refusal.Conflict)
            {
                problems.Add(FormatProblem(outline, refusal.Message));
            }
        }

        return new ImportResult(added, known, problems);
    }

    /// <summary>Whether the outline is one of these sources, exported without its secrets.</summary>
    private static bool IsExportOfAny(Outline outline, SourceSettings settings, IEnumerable<SourceSettings> existing) =>
        outline.LacksSecrets && existing.Any(other => Outline.IsExportOf(other, settings));

    private static string FormatProblem(Outline outline, string problem)
    {
        var title = outline.Title is null ? "" : $", {Excerpt.Quote(KeylessAddress.Of(outline.Title))}";
        return $"Line {outline.Line}{title}: {problem}";
    }

    private static string TimelineName(string folder) => folder.Replace('/', '-');

    private bool IsInOtherFolder(
        Outline outline,
        SourceSettings settings,
        Timeline defaultTimeline,
        AllowedTimelines allowed
    )
    {
        var others = outline.OtherFolders.Select(folder =>
            folder is null ? defaultTimeline : allowed.Find(TimelineName(folder))
        );
        return others.Any(timeline => timeline is not null && sources.Has(timeline, settings));
    }

    private async Task<Timeline> FindOrCreateTimelineAsync(
        string? folder,
        Timeline defaultTimeline,
        AllowedTimelines allowed
    )
    {
        var name = folder is null ? defaultTimeline.Name : allowed.RequireAllowedName(TimelineName(folder));
        return allowed.Find(name) ?? await timelines.PutAsync(name, SettingsJson.Empty);
    }
}
