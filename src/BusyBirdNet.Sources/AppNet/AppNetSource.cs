using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Paging;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.AppNet;

/// <summary>A stream of App.net's API or of its successor, pnut's.</summary>
internal sealed class AppNetSource : ISourceType
{
    public static SourceKind AppNet { get; } =
        Declare("appnet", "App.net", "https://host/stream/0/", path => path is ["stream", "0"]) with
        {
            Abilities = AppNetSender.AppNet,
        };

    public static SourceKind Pnut { get; } =
        Declare("pnut", "pnut", "https://api.pnut.io/v1/", path => path is ["v0" or "v1"]) with
        {
            Abilities = AppNetSender.Pnut,
        };

    public Task ReadAsync(Poll poll, CancellationToken cancellation)
    {
        var settings = poll.Settings;
        var isPnut = settings.Kind == Pnut;
        var (path, label) = LocateStream(settings, isPnut);
        var title = settings.TitleAtHost(label);
        var mapper = new AppNetMapper(settings.Address, poll.Origin(title, null));
        return new CatchUp(poll, title, ReadPageAsync).RunAsync(cancellation);

        async Task<StreamPage> ReadPageAsync(string? beforeId)
        {
            var target = settings.HomeTarget.At(
                path,
                ("count", "100"),
                ("include_deleted", "1"),
                IncludeAnnotations(isPnut),
                ("before_id", beforeId)
            );
            var reply = await poll.GetJsonAsync(target, cancellation);
            var statuses = mapper.List(reply.Field("data").Posts(settings.Kind.Label));
            return new StreamPage(statuses, NextBeforeId(reply.Field("meta"), statuses));
        }
    }

    /// <summary>The query parameter that asks for posts' annotations, which pnut calls raw data.</summary>
    internal static (string Name, string? Value) IncludeAnnotations(bool isPnut) =>
        (isPnut ? "include_post_raw" : "include_post_annotations", "1");

    private static (string Path, string Label) LocateStream(SourceSettings settings, bool isPnut)
    {
        var stream = settings.ChosenStream!;
        var user = ToUserSegment(settings.BareUser);
        var tagsPath = isPnut ? "posts/tags" : "posts/tag";
        return stream.Name switch
        {
            "home" => (isPnut ? "posts/streams/me" : "posts/stream", stream.Label),
            "global" => (isPnut ? "posts/streams/global" : "posts/stream/global", stream.Label),
            "mentions" => ($"users/{user}/mentions", stream.Label),
            "user" => ($"users/{user}/posts", $"@{settings.BareUser}"),
            _ => ($"{tagsPath}/{settings.BareTag.EscapeSegment()}", $"#{settings.BareTag}"),
        };
    }

    private static string ToUserSegment(string user)
    {
        if (user is "" or "me")
        {
            return "me";
        }

        var isId = user.All(char.IsAsciiDigit);
        return isId ? user : $"@{user}".EscapeSegment();
    }

    private static string? NextBeforeId(JsonElement meta, IReadOnlyList<ListedStatus> statuses)
    {
        if (!meta.Flag("more"))
        {
            return null;
        }

        var lastPosition = statuses.Count > 0 ? statuses[^1].Position : null;
        return meta.Text("min_id") ?? lastPosition;
    }

    private static SourceKind Declare(string name, string label, string exampleUrl, Func<string[], bool> isBasePath) =>
        new(name, label, $"The API's base, as {exampleUrl}.")
        {
            Reader = typeof(AppNetSource),
            Streams =
            [
                new("home", "Home") { NeedsLogin = true },
                new("global", "Global"),
                new("mentions", "Mentions", SourceKey.User("Whose; empty for your own.") with { IsRequired = false })
                {
                    NeedsLogin = true,
                },
                new("user", "A user's posts", SourceKey.User("A username or id.")),
                new("tag", "A hashtag", SourceKey.Tag),
            ],
            Login = [SourceKey.Token],
            RecogniseAddress = settings => isBasePath(settings.PathSegments()) ? new DetectedSource(settings) : null,
        };
}
