using System.Text.Json;
using System.Text.Json.Nodes;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Api;

/// <summary>The management routes for timelines.</summary>
internal static class TimelineRoutes
{
    // The last two are only reported, and are accepted so that a listed timeline can be sent back.
    private static readonly string[] OwnKeys = ["Name", "Position", "Sources", "Managed", "UnackedCounts"];

    public static void MapTimelines(this IEndpointRouteBuilder routes)
    {
        var group = routes.MapGroup("/api/timelines");
        group.MapGet("", (TimelineCatalog timelines, IStatusStore store) => Replies.Json(timelines.All.Select((timeline, position) => Describe(timeline, position, store))));
        group.MapGet("/{name}", (string name, TimelineCatalog timelines, IStatusStore store) => Reply(timelines.Require(name), timelines, store));
        group.MapPut("/{name}", PutAsync);
        group.MapDelete("/{name}", DeleteAsync);
        group.MapPost("/{name}/import", ImportAsync);
    }

    private static async Task<IResult> PutAsync(string name, HttpRequest request, TimelineCatalog timelines, SourceCatalog sources, Retention retention, IStatusStore store)
    {
        var body = await request.ReadObjectAsync();
        SettingsBinder.Bind<TimelineSettings>(body, "", OwnKeys);
        var newName = Optional<string>(body, "name");
        var position = Optional<int?>(body, "position");
        var listed = Optional<IReadOnlyList<SourceSettings>>(body, "sources") ?? [];

        var timeline = await timelines.PutAsync(name, body.Without(OwnKeys), newName);
        if (position is not null)
        {
            await timelines.MoveAsync(timeline, position.Value);
        }

        foreach (var source in listed.Where(source => !sources.All.Any(known => known.TimelineId == timeline.Id && known.Settings.Url == source.Url)))
        {
            await sources.AddAsync(timeline, source);
        }

        await retention.ApplyAsync(timeline.Id);
        return Reply(timeline, timelines, store);
    }

    private static async Task<IResult> DeleteAsync(string name, TimelineCatalog timelines)
    {
        await timelines.DeleteAsync(timelines.Require(name));
        return Replies.Done;
    }

    private static async Task<IResult> ImportAsync(string name, HttpRequest request, TimelineCatalog timelines, Intake intake, TimeProvider clock)
    {
        var timeline = timelines.Require(name);
        var bytes = await request.ReadBytesAsync();
        if (FeedFile.Read(bytes.ToArray(), clock.GetUtcNow()) is { } items)
        {
            return Replies.Count(await intake.AddAsync(timeline, items));
        }

        using var json = JsonText.Parse(bytes, "The file is no RSS, Atom or JSON feed, and");
        var saved = json.RootElement.Field("statuses");
        return Replies.Count(await intake.AddAsync(timeline, saved.ValueKind == JsonValueKind.Array ? saved.EnumerateArray() : json.Statuses()));
    }

    private static T? Optional<T>(JsonElement body, string key) => body.Setting(key).IsAbsent() ? default : SettingsBinder.BindValue<T>(body.Setting(key), key);

    private static IResult Reply(Timeline timeline, TimelineCatalog timelines, IStatusStore store) =>
        Replies.Json(Describe(timeline, timelines.All.TakeWhile(other => other.Id != timeline.Id).Count(), store));

    private static JsonObject Describe(Timeline timeline, int position, IStatusStore store)
    {
        var json = JsonSerializer.SerializeToNode(timeline.Settings, SettingsJson.Options)!.AsObject();
        json.Insert(0, "name", timeline.Name);
        json.Insert(1, "position", position);
        json.Insert(2, "managed", timeline.Managed);
        json.Insert(3, "unackedCounts", JsonSerializer.SerializeToNode(store.Counts(timeline.Id).ToJson()));
        return json;
    }
}
