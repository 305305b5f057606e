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
        var (settings, stream, pnut) = (poll.Settings, poll.Settings.ChosenStream!, poll.Settings.Kind == Pnut);
        var user =
            settings.BareUser is "" or "me" ? "me"
            : settings.BareUser.All(char.IsAsciiDigit) ? settings.BareUser
            : $"@{settings.BareUser}".Segment();
        var (path, label) = stream.Name switch
        {
            "home" => (pnut ? "posts/streams/me" : "posts/stream", stream.Label),
            "global" => (pnut ? "posts/streams/global" : "posts/stream/global", stream.Label),
            "mentions" => ($"users/{user}/mentions", stream.Label),
            "user" => ($"users/{user}/posts", $"@{settings.BareUser}"),
            _ => ($"posts/{(pnut ? "tags" : "tag")}/{settings.BareTag.Segment()}", $"#{settings.BareTag}"),
        };
        var title = settings.TitleAtHost(label);
        var statuses = new AppNetStatuses(settings.Address, poll.Origin(title, null));
        return new CatchUp(poll, title, async next =>
        {
            var target = settings.Home.At(
                path,
                ("count", "100"),
                ("include_deleted", "1"),
                (pnut ? "include_post_raw" : "include_post_annotations", "1"),
                ("before_id", next)
            );
            var reply = await poll.GetJsonAsync(target, cancellation);
            var (meta, listed) = (reply.Field("meta"), statuses.List(reply.Field("data").Posts(settings.Kind.Label)));
            return new StreamPage(
                listed,
                meta.Flag("more") ? meta.Text("min_id") ?? (listed is [.., var last] ? last.Position : null) : null
            );
        }).RunAsync(cancellation);
    }

    private static SourceKind Declare(string name, string label, string example, Func<string[], bool> isBase) =>
        new(name, label, $"The API's base, as {example}.")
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
            RecogniseAddress = given => isBase(given.PathSegments()) ? new DetectedSource(given) : null,
        };
}
