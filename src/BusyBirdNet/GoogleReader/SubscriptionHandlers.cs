using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Managing;
using BusyBirdNet.Web;

namespace BusyBirdNet.GoogleReader;

/// <summary>The routes that add, rename, move and remove feeds.</summary>
internal sealed class SubscriptionHandlers(
    AppRequest request,
    TimelineCatalog timelines,
    SourceCatalog sources,
    SourceManager manager,
    SourcePoller poller
)
{
    private readonly AppParameters parameters = request.Parameters;
    private readonly AppView view = request.View;

    public async Task<IResult> QuickAddAsync()
    {
        var address = StreamIds.FeedKey(parameters.Require("quickadd").Trim());
        var settings = new SourceSettings { Url = address };
        var query = KeylessAddress.Masked(settings.Url);
        try
        {
            var source = await SubscribeAsync(settings);
            var streamId = StreamIds.FeedPrefix + source.Id;
            return Replies.Json(
                new
                {
                    NumResults = 1,
                    Query = query,
                    StreamId = streamId,
                    StreamName = source.Title,
                }
            );
        }
        catch (SourceException error)
        {
            return Replies.Json(
                new
                {
                    NumResults = 0,
                    Query = query,
                    Error = error.Message,
                }
            );
        }
    }

    public async Task<IResult> EditAsync()
    {
        var action = parameters.Require("ac");
        foreach (var (index, streamId) in parameters.RequireAll("s").Index())
        {
            var title = parameters.All("t").ElementAtOrDefault(index);
            switch (action)
            {
                case "subscribe":
                    await SubscribeAsync(new SourceSettings { Url = StreamIds.FeedKey(streamId), Name = title });
                    break;
                case "edit":
                    await ChangeAsync(RequireSource(streamId), title);
                    break;
                case "unsubscribe":
                    // Items that stayed would come back to the app in their folder's own feed.
                    await manager.RemoveAsync(RequireSource(streamId).Id, deleteStatuses: true);
                    break;
                default:
                    throw new RefusedException(
                        $"ac must be subscribe, edit or unsubscribe, not {Excerpt.Quote(action)}."
                    );
            }
        }

        return AppReplies.Ok;
    }

    /// <summary>Waits for the first poll, as an app asks for the feed's title and items next.</summary>
    private async Task<Source> SubscribeAsync(SourceSettings settings)
    {
        if (settings.Check().FirstOrDefault() is { } fault)
        {
            throw fault.ToRefusal();
        }

        if (view.Feeds.Find(settings.Url)?.Source is { } known && settings.Completed().Stream == known.Settings.Stream)
        {
            await ChangeAsync(known, settings.Name);
            return known;
        }

        var folder = await FindOrCreateNamedFolderAsync() ?? view.DefaultFolder();
        var source = await sources.AddAsync(folder, settings);
        try
        {
            await poller.RefreshAsync(source.Id, request.Context.RequestAborted);
        }
        catch (SourceException)
        {
            await manager.RemoveAsync(source.Id, deleteStatuses: false);
            throw;
        }

        return sources.Find(source.Id) ?? source;
    }

    private async Task ChangeAsync(Source source, string? title)
    {
        var folder = await FindOrCreateNamedFolderAsync();
        var leavesFolder = NamesIn("r").Any(name => view.FindFolder(name)?.Id == source.TimelineId);
        if (folder is null && leavesFolder)
        {
            folder = view.DefaultFolder();
        }

        // Apps send the title and the folder back unchanged, which must not stop the title from following the feed.
        var isMoved = folder is not null && folder.Id != source.TimelineId;
        var isRenamed = title is not null && title != source.Title;
        if (isMoved || isRenamed)
        {
            var changes = isRenamed ? JsonSerializer.SerializeToElement(new { Name = title }) : SettingsJson.Empty;
            await manager.ChangeAsync(source.Id, changes, folder, new StatusEffects(Move: true));
        }
    }

    /// <summary>A source is in one timeline, so of several folders the first counts. Null if none is named.</summary>
    private async Task<Timeline?> FindOrCreateNamedFolderAsync()
    {
        if (NamesIn("a").FirstOrDefault() is not { } name)
        {
            return null;
        }

        if (view.FindFolder(name) is { } folder)
        {
            return folder;
        }

        if (StreamIds.LevelOf(name) is not null)
        {
            throw new RefusedException($"{Excerpt.Quote(name)} is a label for a level, and cannot hold a feed.");
        }

        return await timelines.PutAsync(request.Allowed.RequireAllowedName(name), SettingsJson.Empty);
    }

    private IEnumerable<string> NamesIn(string key) =>
        parameters.All(key).Select(StreamIds.LabelName).Where(name => name.Length > 0);

    // The message does not repeat what was given, as that may be an address with a key.
    private Source RequireSource(string streamId)
    {
        var feed = view.Feeds.Find(streamId)
            ?? throw new RefusedException("s names no feed that is known here.", Refusal.NotFound);
        return feed.Source
            ?? throw new RefusedException(
                $"The feed {Excerpt.Quote(feed.Title)} is part of its timeline, and cannot be changed or removed.",
                Refusal.Conflict
            );
    }
}
