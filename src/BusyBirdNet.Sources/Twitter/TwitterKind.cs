using BusyBirdNet.Core.Settings;

namespace BusyBirdNet.Sources.Twitter;

/// <summary>Declares the source type for Twitter's API: its streams, its keys and its checks.</summary>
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

    private static readonly SourceKey TrackedWords = Query with
    {
        Label = "Track",
        Hint = "Words, with commas between.",
        IsRequired = false,
    };

    private static readonly SourceKey FollowedUsers = User with
    {
        Label = "Follow",
        Hint = "User ids, with commas between.",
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
                new("filter", "Live filter", TrackedWords, FollowedUsers) { NeedsLogin = true, IsLive = true },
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

    private static SettingFault? Check(SourceSettings settings)
    {
        var givenKeys = settings.TypeKeys();
        var stream = settings.ChosenStream!.Name;

        // A token alone is a Bearer token, so it is no sign of OAuth.
        string[] oauthOnlyKeys =
        [
            nameof(settings.ConsumerKey),
            nameof(settings.ConsumerSecret),
            nameof(settings.TokenSecret),
        ];
        var usesOAuth = oauthOnlyKeys.Any(givenKeys.ContainsKey);
        var missingKey = oauthOnlyKeys
            .Append(nameof(settings.Token))
            .FirstOrDefault(key => !givenKeys.ContainsKey(key));
        if (usesOAuth && missingKey is not null)
        {
            return new SettingFault(
                missingKey,
                "it is missing; OAuth needs ConsumerKey, ConsumerSecret, Token and TokenSecret"
            );
        }

        var hasFilterTerms =
            givenKeys.ContainsKey(nameof(settings.Query)) || givenKeys.ContainsKey(nameof(settings.User));
        if (stream == "filter" && !hasFilterTerms)
        {
            return new SettingFault(
                nameof(settings.Query),
                "it is missing; the stream filter needs words to track in Query, or user ids to follow in User"
            );
        }

        if (stream == "search" && settings.IsXml())
        {
            return new SettingFault(
                nameof(settings.Format),
                "a search has no XML form; use json, or add its Atom address as a feed"
            );
        }

        return null;
    }

    private static DetectedSource? Recognise(SourceSettings settings) =>
        settings.PathSegments() switch
        {
            [.., "statuses", var fileName] => RecogniseTimeline(settings, fileName),
            ["api"] or ["api", "1.1"] or ["1.1"] => new DetectedSource(settings),
            _ => null,
        };

    /// <param name="fileName">The last part of the address, such as <c>home_timeline.json</c>.</param>
    private static DetectedSource? RecogniseTimeline(SourceSettings settings, string fileName)
    {
        if (fileName.Split('.') is not [var timeline, var format])
        {
            return null;
        }

        var stream = timeline switch
        {
            "home_timeline" => "home",
            "friends_timeline" => "friends",
            "public_timeline" => "public",
            _ => null,
        };
        if (stream is null || format is not ("json" or "xml"))
        {
            return null;
        }

        var apiBase = new Uri(settings.Address, "..").AbsoluteUri;
        return new DetectedSource(settings with { Url = apiBase, Stream = stream, Format = format });
    }
}
