using BusyBirdNet.Core.Settings;

namespace BusyBirdNet.Sources.Twitter;

/// <summary>The streams and keys of Twitter's API, and where its versions keep each stream.</summary>
internal static class TwitterKind
{
    private static readonly SourceKey User = SourceKey.User("A screen name or id; empty for your own.") with
    {
        IsRequired = false,
    };
    private static readonly SourceKey Query = new(
        nameof(SourceSettings.Query),
        "Search for",
        "Words, as the server's search takes them."
    )
    {
        IsRequired = true,
    };

    public static SourceKind Kind { get; } =
        new("twitter", "Twitter API (Friendica, GNU social)", "The API's base, as https://host/api/.")
        {
            Reader = typeof(TwitterSource),
            Abilities = TwitterSender.Abilities,
            Streams =
            [
                new("home", "Home") { NeedsLogin = true },
                new("public", "Public"),
                new("friends", "Friends") { NeedsLogin = true },
                new("mentions", "Mentions") { NeedsLogin = true },
                new("user", "A user's posts", User),
                new("list", "A list", SourceKey.List("Its id, or owner/name.")),
                new("search", "A search", Query),
                new("favourites", "Favourites", User),
                new("direct", "Direct messages") { NeedsLogin = true },
                new("direct-sent", "Sent messages") { NeedsLogin = true },
                new("retweets-by-me", "Retweeted by me") { NeedsLogin = true },
                new("retweets-to-me", "Retweeted to me") { NeedsLogin = true },
                new("retweets-of-me", "Retweets of me") { NeedsLogin = true },
                new("sample", "Live sample") { NeedsLogin = true, IsLive = true },
                new(
                    "filter",
                    "Live filter",
                    Query with
                    {
                        Label = "Track",
                        Hint = "Words, with commas between.",
                        IsRequired = false,
                    },
                    User with
                    {
                        Label = "Follow",
                        Hint = "User ids, with commas between.",
                    }
                )
                {
                    NeedsLogin = true,
                    IsLive = true,
                },
            ],
            Keys =
            [
                new(nameof(SourceSettings.Format), "Format", "XML is for servers that have no JSON.")
                {
                    Choices = ["json", "xml"],
                },
            ],
            Login =
            [
                SourceKey.Username,
                SourceKey.Password,
                SourceKey.Token with
                {
                    Hint = "A Bearer token, or OAuth's access token.",
                },
                new(nameof(SourceSettings.TokenSecret), "Token secret", "For OAuth 1.0a."),
                new(nameof(SourceSettings.ConsumerKey), "Consumer key", "For OAuth 1.0a."),
                new(nameof(SourceSettings.ConsumerSecret), "Consumer secret", "For OAuth 1.0a."),
            ],
            RecogniseAddress = Recognise,
            Check = Check,
        };

    /// <summary>The paths at which a stream may be, the likeliest first. Compatible servers mix those of v1 and v1.1.</summary>
    public static IEnumerable<string> Paths(SourceSettings settings)
    {
        string[] oldestFirst = settings.ChosenStream!.Name switch
        {
            "mentions" => ["statuses/mentions", "statuses/mentions_timeline"],
            "favourites" => ["favorites", "favorites/list"],
            "search" => ["search", "search/tweets"],
            "list" when settings.List!.TrimStart('@').Split('/') is [var owner, var name] =>
            [
                $"{Uri.EscapeDataString(owner)}/lists/{Uri.EscapeDataString(name)}/statuses",
                "lists/statuses",
            ],
            "list" => ["lists/statuses"],
            "direct" => ["direct_messages"],
            "direct-sent" => ["direct_messages/sent"],
            "retweets-by-me" => ["statuses/retweeted_by_me"],
            "retweets-to-me" => ["statuses/retweeted_to_me"],
            "retweets-of-me" => ["statuses/retweets_of_me"],
            ("sample" or "filter") and var live => [$"statuses/{live}"],
            var timeline => [$"statuses/{timeline}_timeline"],
        };
        return settings.PathSegments() is [.., "1.1"] ? oldestFirst.Reverse() : oldestFirst;
    }

    public static bool IsXml(this SourceSettings settings) =>
        "xml".Equals(settings.Format, StringComparison.OrdinalIgnoreCase);

    private static SettingFault? Check(SourceSettings settings)
    {
        var (given, stream) = (settings.TypeKeys(), settings.ChosenStream!.Name);
        string[] oauth =
        [
            nameof(settings.ConsumerKey),
            nameof(settings.ConsumerSecret),
            nameof(settings.TokenSecret),
            nameof(settings.Token),
        ];
        return oauth[..3].Any(given.ContainsKey) && oauth.FirstOrDefault(key => !given.ContainsKey(key)) is { } missing
                ? new(missing, "it is missing; OAuth needs ConsumerKey, ConsumerSecret, Token and TokenSecret")
            : stream == "filter"
            && !given.ContainsKey(nameof(settings.Query))
            && !given.ContainsKey(nameof(settings.User))
                ? new(
                    nameof(settings.Query),
                    "it is missing; the stream filter needs words to track in Query, or user ids to follow in User"
                )
            : stream == "search" && settings.IsXml()
                ? new(nameof(settings.Format), "a search has no XML form; use json, or add its Atom address as a feed")
            : null;
    }

    private static DetectedSource? Recognise(SourceSettings given) =>
        given.PathSegments() switch
        {
            [.., "statuses", var file]
                when file.Split('.')
                    is [
                        ("home_timeline" or "friends_timeline" or "public_timeline")
                        and var name,
                        ("json" or "xml")
                        and var format,
                    ] => new(
                given with
                {
                    Url = new Uri(given.Address, "..").AbsoluteUri,
                    Stream = name.Split('_')[0],
                    Format = format,
                }
            ),
            ["api"] or ["api", "1.1"] or ["1.1"] => new(given),
            _ => null,
        };
}
