using System.Security.Claims;
using BusyBirdNet.Access;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Exchange;

/// <summary>Makes sources of outlines, and timelines of their folders. A bad outline loses no other.</summary>
internal sealed class OpmlImport(TimelineCatalog timelines, SourceCatalog sources)
{
    public async Task<ImportResult> AddAsync(
        Timeline chosen,
        IReadOnlyList<Outline> outlines,
        ImportOptions choices,
        ClaimsPrincipal caller
    )
    {
        var (reach, added, problems) = (new AllowedTimelines(timelines, caller), 0, new List<string>());
        var (before, known) = (sources.All.ToLookup(source => source.TimelineId, source => source.Settings), 0);
        foreach (
            var outline in outlines.Count > 0
                ? outlines
                : throw new RefusedException("The file is OPML, but lists no feed.")
        )
        {
            void Report(string problem) =>
                problems.Add(
                    $"Line {outline.Line}{(outline.Title is { } title ? $", {Excerpt.Quote(KeylessAddress.Of(title))}" : "")}: {problem}"
                );

            try
            {
                var settings = outline.ToSettings();
                var name =
                    choices.Flat || outline.Folder is null
                        ? chosen.Name
                        : reach.Permit(outline.Folder.Replace('/', '-'));
                var timeline = reach.Find(name) ?? await timelines.PutAsync(name, SettingsJson.Empty);
                if (
                    sources.Has(timeline, settings)
                    || (outline.LacksSecrets && before[timeline.Id].Any(other => Outline.IsExportOf(other, settings)))
                )
                {
                    known++;
                    continue;
                }

                await sources.AddAsync(timeline, settings with { Paused = settings.Paused || choices.Paused });
                added++;
                if (outline.LacksSecrets)
                {
                    Report("It was exported without its secrets, and is paused; enter its login or its full address.");
                }
            }
            catch (RefusedException refusal)
                when (refusal.Reason is Refusal.Invalid or Refusal.Forbidden or Refusal.Conflict)
            {
                Report(refusal.Message);
            }
        }

        return new ImportResult(added, known, problems);
    }
}
