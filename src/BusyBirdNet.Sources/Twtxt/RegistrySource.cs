using System.Globalization;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Paging;
using BusyBirdNet.Sources.Posts;
using Microsoft.AspNetCore.WebUtilities;

namespace BusyBirdNet.Sources.Twtxt;

/// <summary>A twtxt registry: its latest posts, or those with a word, a tag or a mention.</summary>
internal sealed class RegistrySource : ISourceType, IUserDirectory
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

    public async Task ReadAsync(Poll poll, CancellationToken cancellation)
    {
        var settings = poll.Settings;
        var (path, label) = LocateList(settings);
        var title = settings.TitleAtHost(label);
        var origin = poll.Origin(title, settings.Site);
        var pagesRead = new Dictionary<string, StreamPage>();
        await new CatchUp(poll, title, ReadPageAsync).RunAsync(cancellation);

        // Until catching up has ended, a post that is new could be taken for an old one.
        var isPreview = poll.SourceId is null;
        if (!isPreview && poll.RequestedNextPoll is null)
        {
            await new LatePosts(poll, ReadPageAgainAsync).RunAsync(cancellation);
        }

        async Task<StreamPage> ReadPageAgainAsync(string? page) =>
            pagesRead.GetValueOrDefault(page ?? "") ?? await ReadPageAsync(page);

        async Task<StreamPage> ReadPageAsync(string? page)
        {
            var target = TargetFor(settings, path, ("q", settings.Query), ("url", settings.Mentions), ("page", page));
            var response = await GetAsync(poll, target, cancellation);
            var statuses = List(TwtxtFile.Decode(response), origin);
            var read = new StreamPage(statuses, statuses.Count == 0 ? null : PageAfter(page));
            pagesRead[page ?? ""] = read;
            return read;
        }
    }

    public async Task<IReadOnlyList<FoundUser>> FindUsersAsync(Poll poll, string query, CancellationToken cancellation)
    {
        var users = await ReadUsersAsync(poll, ("q", query), cancellation);
        return [.. users.Take(MaxUsers)];
    }

    /// <summary>A path of the registry's plain-text API, whether or not its address ends in <c>plain</c>.</summary>
    internal static FetchTarget TargetFor(
        SourceSettings registry,
        string path,
        params (string Name, string? Value)[] query
    )
    {
        var endsInPlain = registry.PathSegments() is [.., "plain"];
        return registry.HomeTarget.At(endsInPlain ? path : $"plain/{path}", query);
    }

    /// <summary>Whether the text looks like a registry's list of posts.</summary>
    internal static bool Resembles(string text) =>
        RegistryLine.ParseAll(text).Any(line => Twt.Parse(line.Rest) is not null);

    internal static async Task<IEnumerable<FoundUser>> ReadUsersAsync(
        Poll poll,
        (string Name, string? Value) parameter,
        CancellationToken cancellation
    )
    {
        var response = await GetAsync(poll, TargetFor(poll.Settings, "users", parameter), cancellation);
        var lines = RegistryLine.ParseAll(TwtxtFile.Decode(response));
        var isFromThirdParty = !response.From.MayBePrivate;
        return lines.DistinctBy(line => line.Feed).Select(line => ToFoundUser(line, isFromThirdParty));
    }

    /// <summary>The posts of a reply, in any of the line formats.</summary>
    internal static IReadOnlyList<ListedStatus> List(string text, StatusOrigin origin)
    {
        var statuses = new List<ListedStatus>();
        foreach (var line in RegistryLine.ParseAll(text))
        {
            if (Twt.Parse(line.Rest) is { } twt)
            {
                statuses.Add(ToListedStatus(line, twt, origin));
            }
        }

        if (statuses.Count == 0 && !string.IsNullOrWhiteSpace(text))
        {
            throw new SourceException(
                "The answer is not a twtxt registry's list of posts; check the source's type and address."
            );
        }

        return statuses;
    }

    private static (string Path, string Label) LocateList(SourceSettings settings)
    {
        if (settings.Tag is not null)
        {
            return ($"tags/{settings.BareTag.EscapeSegment()}", $"#{settings.BareTag}");
        }

        if (settings.Mentions is not null)
        {
            return ("mentions", "Mentions");
        }

        return ("tweets", settings.Query ?? "Latest");
    }

    private static string PageAfter(string? page)
    {
        var number = page is null ? 1 : int.Parse(page, CultureInfo.InvariantCulture);
        return (number + 1).ToString(CultureInfo.InvariantCulture);
    }

    private static FoundUser ToFoundUser(RegistryLine line, bool isFromThirdParty)
    {
        // The first format of the user list had the nick last.
        var nick = line.Nick ?? line.Rest.Split('\t').ElementAtOrDefault(1) ?? TwtPosts.NickOf(line.Feed);
        var settings = new SourceSettings
        {
            Type = TwtxtSource.Kind.Name,
            Url = line.Feed.OriginalString,
            Nick = nick,
            IsFromThirdParty = isFromThirdParty,
        };
        return new FoundUser(nick, settings);
    }

    private static ListedStatus ToListedStatus(RegistryLine line, Twt twt, StatusOrigin origin)
    {
        var feedUrl = line.Feed.OriginalString;
        var id = twt.Id(feedUrl);
        var author = new Author(feedUrl, line.Nick ?? TwtPosts.NickOf(line.Feed), null, null, line.Feed);
        DateTimeOffset? timeUnlessFuture = twt.Time > origin.Now ? null : twt.Time;

        // The registry has rewritten the time, so the twt hash cannot be made.
        return new ListedStatus(id, () => TwtPosts.Read(twt, id, author, hash: null, _ => null).ToStatus(origin))
        {
            Position = timeUnlessFuture.Position(),
            Date = timeUnlessFuture,
        };
    }

    private static Task<FetchResponse> GetAsync(Poll poll, FetchTarget target, CancellationToken cancellation)
    {
        var request = new FetchRequest(target, Credentials.Of(poll.Settings)) { Accept = "text/plain" };
        return poll.SendExpectingSuccessAsync(request, cancellation);
    }

    private static SettingFault? Check(SourceSettings settings)
    {
        string?[] filters = [settings.Query, settings.Tag, settings.Mentions];
        if (filters.Count(filter => filter is not null) > 1)
        {
            var key = settings.Mentions is null ? nameof(settings.Tag) : nameof(settings.Mentions);
            return new SettingFault(key, "a registry takes one of Query, Tag and Mentions; add a source for each");
        }

        if (settings.Mentions is not null && WebAddress.Parse(settings.Mentions) is null)
        {
            return new SettingFault(nameof(settings.Mentions), "it must be the address of a twtxt file");
        }

        return null;
    }

    private static DetectedSource? Recognise(SourceSettings settings)
    {
        switch (settings.PathSegments())
        {
            case [.., "plain", "tweets" or "users"]:
                return new DetectedSource(WithBase("..") with { Query = QueryValue("q") ?? settings.Query });
            case [.., "plain", "mentions"]:
                return new DetectedSource(WithBase("..") with { Mentions = QueryValue("url") ?? settings.Mentions });
            case [.., "plain", "tags", var tag]:
                return new DetectedSource(WithBase("../..") with { Tag = tag });
            case ["api"] or [.., "api", "plain"]:
                return new DetectedSource(settings);
            default:
                return null;
        }

        string? QueryValue(string name) =>
            QueryHelpers.ParseQuery(settings.Address.Query).GetValueOrDefault(name).FirstOrDefault();

        SourceSettings WithBase(string relativePath) =>
            settings with
            {
                Url = new Uri(settings.Address, relativePath).AbsoluteUri,
            };
    }
}
