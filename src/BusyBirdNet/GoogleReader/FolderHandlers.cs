using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Managing;

namespace BusyBirdNet.GoogleReader;

/// <summary>The routes that rename and remove folders.</summary>
internal sealed class FolderHandlers(
    AppRequest request,
    TimelineCatalog timelines,
    SourceManager manager,
    IStatusStore store
)
{
    private readonly AppView view = request.View;

    public async Task<IResult> RenameAsync()
    {
        var folder = NamedFolders()[0];
        var newName = StreamIds.LabelName(request.Parameters.Require("dest"));
        await timelines.PutAsync(folder.Name, SettingsJson.Empty, request.Allowed.RequireAllowedName(newName));
        return AppReplies.Ok;
    }

    /// <summary>To an app a folder is only a label, so its feeds move to another and no item is deleted.</summary>
    public async Task<IResult> RemoveAsync()
    {
        var folders = NamedFolders();
        foreach (var folder in folders)
        {
            var sources = SourcesOf(folder);
            RequireRemovable(folder, sources);
            foreach (var source in sources)
            {
                var target = view.DefaultFolder(except: folders);
                await manager.ChangeAsync(source.Id, SettingsJson.Empty, target, new StatusEffects(Move: true));
            }

            // An item stays behind if the other timeline has trimmed it, and a script may have posted meanwhile.
            RequireRemovable(folder, sources: []);
            await timelines.DeleteAsync(folder);
        }

        return AppReplies.Ok;
    }

    private List<Timeline> NamedFolders()
    {
        var key = request.Parameters["s"] is null && request.Parameters["t"] is not null ? "t" : "s";
        return
        [
            .. request.Parameters.RequireAll(key).Select(StreamIds.LabelName).Select(view.RequireFolder).Distinct(),
        ];
    }

    private List<Source> SourcesOf(Timeline folder) =>
        [.. view.Feeds.All.Where(feed => feed.Folder == folder).Select(feed => feed.Source).OfType<Source>()];

    private void RequireRemovable(Timeline folder, List<Source> sources)
    {
        var name = Excerpt.Quote(folder.Name);
        if (folder.Managed)
        {
            throw new RefusedException(
                $"The timeline {name} is managed by the configuration file; delete it there.",
                Refusal.Conflict
            );
        }

        var all = new StatusQuery(folder.Id);
        if (store.Count(all) > sources.Sum(source => store.Count(all with { Source = source.Hash })))
        {
            throw new RefusedException(
                $"The timeline {name} holds items that would be lost with it; delete it in the dashboard.",
                Refusal.Conflict
            );
        }
    }
}
