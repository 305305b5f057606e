using System.Globalization;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Paging;
using BusyBirdNet.Sources.Parsing;
using BusyBirdNet.Sources.Posts;
using Microsoft.AspNetCore.WebUtilities;

namespace BusyBirdNet.Sources.Twtxt;

/// <summary>A twtxt registry: its latest posts, or those with a word, a tag or a mention.</summary>
internal sealed partial class RegistrySource : ISourceType, IUserDirectory
{
    private const int MaxUsers = 40;

    public static SourceKind Kind { get; } =
        new("twtxt-registry", "twtxt registry", "The registry's base, as https://host/api/.")
        {
            Reader = typeof(RegistrySource),
            Keys =
            [
                new(nameof(SourceSettings.Query), "Search for", "Fill in one of these three, or none for all posts."),
                SourceKey.Tag with
                {
                    IsRequired = false,
                },
                new(nameof(SourceSettings.Mentions), "Mentions of", "The address of a twtxt file."),
            ],
            RecogniseAddress = Recognise,
            Check = Check,
        };

    public Task ReadAsync(Poll poll, CancellationToken cancellation)
    {
        var settings = poll.Settings;
        var (path, label) =
            settings.Tag is not null ? ($"tags/{settings.BareTag.Segment()}", $"#{settings.BareTag}")
            : settings.Mentions is not null ? ("mentions", "Mentions")
            : ("tweets", settings.Query ?? "Latest");
        var title = settings.TitleAtHost(label);
        var origin = poll.Origin(title, settings.Site);
        return new CatchUp(poll, title, async next =>
        {
            var listed = List(
                TwtxtFile.Decode(
                    await GetAsync(
                        poll,
                        path,
                        [("q", settings.Query), ("url", settings.Mentions), ("page", next)],
                        cancellation
                    )
                ),
                origin
            );
            return new StreamPage(
                listed,
                listed.Count == 0
                    ? null
                    : (int.Parse(next ?? "1", CultureInfo.InvariantCulture) + 1).ToString(CultureInfo.InvariantCulture)
            );
        }).RunAsync(cancellation);
    }

    public async Task<IReadOnlyList<FoundUser>> FindUsersAsync(
        Poll poll,
        string query,
        CancellationToken cancellation
    ) => [.. (await ReadUsersAsync(poll, ("q", query), cancellation)).Take(MaxUsers)];

    internal static FetchTarget At(SourceSettings registry, string path, params (string Name, string? Value)[] query) =>
        registry.Home.At(registry.PathSegments() is [.., "plain"] ? path : $"plain/{path}", query);

    internal static bool Resembles(string text) => Lines(text).Any(line => Twt.Parse(line.Tail) is not null);

    internal static async Task<IEnumerable<FoundUser>> ReadUsersAsync(
        Poll poll,
        (string Name, string? Value) parameter,
        CancellationToken cancellation
    )
    {
        var answer = await GetAsync(poll, "users", [parameter], cancellation);
        return Lines(TwtxtFile.Decode(answer))
            .DistinctBy(line => line.Feed)
            .Select(line =>
            {
                // The first format of this list had the nick last.
                var nick = line.Nick ?? line.Tail.Split('\t').ElementAtOrDefault(1) ?? TwtPosts.NickOf(line.Feed);
                return new FoundUser(
                    nick,
                    new SourceSettings
                    {
                        Type = TwtxtSource.Kind.Name,
                        Url = line.Feed.OriginalString,
                        Nick = nick,
                        IsFromThirdParty = !answer.From.MayBePrivate,
                    }
                );
            });
    }

    /// <summary>The posts of a reply, in either line format.</summary>
    internal static IReadOnlyList<ListedStatus> List(string text, StatusOrigin origin)
    {
        var posts = Lines(text)
            .Select(line => (line.Nick, line.Feed, Twt: Twt.Parse(line.Tail)))
            .Where(line => line.Twt is not null)
            .ToList();
        return posts.Count == 0 && !string.IsNullOrWhiteSpace(text)
            ? throw new SourceException(
                "The answer is not a twtxt registry's list of posts; check the source's type and address."
            )
            : posts.ConvertAll(line =>
            {
                // The registry has rewritten the time, so the twt hash cannot be made.
                var (twt, url) = (line.Twt!, line.Feed.OriginalString);
                var author = new Author(url, line.Nick ?? TwtPosts.NickOf(line.Feed), null, null, line.Feed);
                return new ListedStatus(twt.Id(url), () =>
                    TwtPosts.Read(twt, twt.Id(url), author, null, _ => null).ToStatus(origin)
                )
                {
                    Position = twt.Time > origin.Now ? null : ((DateTimeOffset?)twt.Time).Position(),
                };
            });
    }

    private static IEnumerable<(string? Nick, Uri Feed, string Tail)> Lines(string text) =>
        from line in text.Split('\n')
        let parts = Poster().Match(line).Groups
        let feed = WebAddress.Parse(parts["url"].Value)
        where feed is not null
        select (
            WebAddress.Parse(parts["nick"].Value) is null ? FeedText.Line(parts["nick"].Value) : null,
            feed,
            parts["rest"].Value
        );

    private static Task<FetchResponse> GetAsync(
        Poll poll,
        string path,
        (string Name, string? Value)[] query,
        CancellationToken cancellation
    ) =>
        poll.AskAsync(
            new FetchRequest(At(poll.Settings, path, query), Credentials.Of(poll.Settings)) { Accept = "text/plain" },
            cancellation
        );

    private static SettingFault? Check(SourceSettings settings) =>
        new[] { settings.Query, settings.Tag, settings.Mentions }.Count(value => value is not null) > 1
            ? new(
                settings.Mentions is null ? nameof(settings.Tag) : nameof(settings.Mentions),
                "a registry takes one of Query, Tag and Mentions; add a source for each"
            )
        : settings.Mentions is not null && WebAddress.Parse(settings.Mentions) is null
            ? new(nameof(settings.Mentions), "it must be the address of a twtxt file")
        : null;

    private static DetectedSource? Recognise(SourceSettings given)
    {
        string? Parameter(string name) =>
            QueryHelpers.ParseQuery(given.Address.Query).GetValueOrDefault(name).FirstOrDefault();
        SourceSettings Above(string path) => given with { Url = new Uri(given.Address, path).AbsoluteUri };

        return given.PathSegments() switch
        {
            [.., "plain", "tweets" or "users"] => new(Above("..") with { Query = Parameter("q") ?? given.Query }),
            [.., "plain", "mentions"] => new(Above("..") with { Mentions = Parameter("url") ?? given.Mentions }),
            [.., "plain", "tags", var tag] => new(Above("../..") with { Tag = tag }),
            ["api"] or [.., "api", "plain"] => new(given),
            _ => null,
        };
    }

    [GeneratedRegex(
        @"^((@<|<@)((?<nick>[^<>\t]{1,200}) )?(?<url>[^<>\s]+)>[ \t]+|(?<url>https?://\S+)\t(?=[0-9])|(?<nick>[^\t]{0,2000})\t(?<url>\S+)\t)(?<rest>.*)$",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Poster();
}
