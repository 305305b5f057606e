using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Mastodon;
using BusyBirdNet.Sources.Parsing;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Files;

/// <summary>Maps ActivityPub's objects to posts.</summary>
/// <param name="owner">The name of the author, for posts that do not show it.</param>
internal sealed partial class ActivityMapper(string? owner, LeftOut leftOut)
{
    public static bool HasContent(JsonElement post) =>
        (ReadContent(post) ?? post.Text("name") ?? post.Text("summary")) is not null
        || OneOrMany(post, "attachment").Any();

    /// <param name="activity">What the post came in, which may have the author, date and audience in its place.</param>
    public Post ReadPost(JsonElement post, JsonElement activity)
    {
        var address = post.Address("id");
        var page = ReadLink(post, "url") ?? address;
        var actor = OneOrMany(post, "attributedTo").DefaultIfEmpty(activity.Field("actor")).First();
        var tags = OneOrMany(post, "tag").ToLookup(tag => tag.Text("type"));
        var mentions = tags["Mention"].Select(tag => (tag.Text("name")?.TrimStart('@'), (string?)null, (string?)null));

        // The summary of a note is its content warning, and that of an article is an abstract.
        var isNote = post.Text("type") is "Note" or "Question";
        var html = ReadContent(post) ?? (isNote ? null : post.Text("summary"));
        var body = PostText.FromHtml(html, address).WithMentions(mentions);
        var time = post.Time("published") ?? activity.Time("published");
        return new Post(ToStatusId(post.Text("id")!), time, ReadAuthor(actor, page), body)
        {
            Title = FeedText.Line(post.Text("name")),
            Warning = isNote || post.Flag("sensitive") ? post.Text("summary") : null,
            Language = ListTranslations(post).Select(translation => translation.Name).FirstOrDefault(),
            IsSensitive = post.Flag("sensitive"),
            Permalink = page,
            Visibility = ReadVisibility(OneOrMany(post, "to").Any() ? post : activity),
            Reply = ReadReplyParent(post),
            Media = [.. OneOrMany(post, "attachment").Select(file => ReadMedia(file, address))],
            Tags = tags["Hashtag"].Select(tag => tag.Text("name")?.TrimStart('#')),
            Emojis = tags["Emoji"].Select(ReadEmoji).OfType<Emoji>(),
            Poll = ReadPoll(post),
            EditedAt = post.Time("updated"),
            Original = new
            {
                Id = MastodonIdOf(address),
                Uri = post.Text("id"),
                Server = ServerOf(address),
            },
        };
    }

    /// <summary>Reads a boost that holds the boosted post itself.</summary>
    public Post ReadBoost(JsonElement activity)
    {
        var boosted = ReadPost(activity.Field("object"), activity: default);
        var id = ToStatusId(activity.Text("id") ?? $"boost:{boosted.Id}");
        return new Post(id, activity.Time("published"), ReadAuthor(activity.Field("actor"), null), PostText.Empty)
        {
            Repost = boosted,
            Permalink = boosted.Permalink,
            Visibility = (Visibility)Math.Max((int)ReadVisibility(activity), (int)boosted.Visibility),
        };
    }

    /// <summary>ActivityPub lets a single value stand for a list of one.</summary>
    private static IEnumerable<JsonElement> OneOrMany(JsonElement parent, string name)
    {
        var value = parent.Field(name);
        return value.IsAbsent() || value.ValueKind == JsonValueKind.Array ? parent.Items(name) : [value];
    }

    /// <summary>The address of a link or an object, which may also be written as that address alone.</summary>
    private static string? AddressOf(JsonElement value) => value.Text() ?? value.Text("href") ?? value.Text("id");

    private static Uri? ReadLink(JsonElement parent, string name) =>
        WebAddress.Parse(AddressOf(OneOrMany(parent, name).FirstOrDefault()));

    private static List<JsonProperty> ListTranslations(JsonElement post) =>
        post.Object("contentMap") is { } translations ? [.. translations.EnumerateObject()] : [];

    private static string? ReadContent(JsonElement post) =>
        post.Text("content") ?? ListTranslations(post).Select(translation => translation.Value.Text()).FirstOrDefault();

    private static string? ServerOf(Uri? address) => address is null ? null : new Uri(address, "/").AbsoluteUri;

    private static string? MastodonIdOf(Uri? address)
    {
        var match = MastodonPostPath().Match(address?.AbsolutePath ?? "");
        return match.Success ? match.Groups["id"].Value : null;
    }

    /// <summary>A post of Mastodon gets the id that polling its server gives.</summary>
    private static string ToStatusId(string activityPubId)
    {
        var address = WebAddress.Parse(activityPubId);
        return MastodonIdOf(address) is { } id ? MastodonMapper.Id(address!, id) : $"activitypub:{activityPubId}";
    }

    private static Visibility ReadVisibility(JsonElement post)
    {
        var to = OneOrMany(post, "to").Select(AddressOf).OfType<string>().ToList();
        var cc = OneOrMany(post, "cc").Select(AddressOf).OfType<string>().ToList();
        if (to.Exists(IsEveryone))
        {
            return Visibility.Public;
        }

        if (cc.Exists(IsEveryone))
        {
            return Visibility.Unlisted;
        }

        var isForFollowers = to.Concat(cc).Any(audience => audience.EndsWith("/followers", StringComparison.Ordinal));
        return isForFollowers || to.Count == 0 ? Visibility.Private : Visibility.Direct;
    }

    private static bool IsEveryone(string audience) =>
        audience is "https://www.w3.org/ns/activitystreams#Public" or "as:Public" or "Public";

    private static ReplyParent? ReadReplyParent(JsonElement post) =>
        ReadLink(post, "inReplyTo") is { } parent
            ? new ReplyParent(ToStatusId(parent.OriginalString), FindUserName(parent), parent)
            : null;

    private static string? FindUserName(Uri? address)
    {
        var match = UserPath().Match(address?.AbsolutePath ?? "");
        return match.Success ? Uri.UnescapeDataString(match.Groups["name"].Value) : null;
    }

    private static Emoji? ReadEmoji(JsonElement tag)
    {
        var shortcode = tag.Text("name")?.Trim(':');
        var address = tag.Field("icon").Address("url");
        return shortcode is null || address is null ? null : new Emoji(shortcode, address.OriginalString);
    }

    private static PostPoll? ReadPoll(JsonElement post)
    {
        var isMultiple = post.Items("anyOf").Any();
        var options = post.Items(isMultiple ? "anyOf" : "oneOf").Select(ReadPollOption).ToList();
        var isClosed = post.Text("closed") is not null;
        return options.Count == 0
            ? null
            : new PostPoll(options, post.Number("votersCount"), isMultiple, isClosed, post.Text("endTime"));
    }

    private static PostPollOption ReadPollOption(JsonElement option) =>
        new(option.Text("name") ?? "", option.Field("replies").Number("totalItems"));

    [GeneratedRegex("/users/[^/]+/statuses/(?<id>[0-9A-Za-z]+)(/activity)?$", RegexOptions.ExplicitCapture)]
    private static partial Regex MastodonPostPath();

    [GeneratedRegex("^/(@|users/|u/|accounts/)(?<name>[^/]+)", RegexOptions.ExplicitCapture)]
    private static partial Regex UserPath();

    /// <param name="postPage">Shows the author's name where the actor's own address has only a number.</param>
    private Author? ReadAuthor(JsonElement actor, Uri? postPage)
    {
        var address = WebAddress.Parse(AddressOf(actor));
        var name = actor.Text("preferredUsername") ?? FindUserName(postPage) ?? FindUserName(address) ?? owner;
        return name is null && address is null
            ? null
            : new Author(Id: null, name ?? address?.Host, actor.Text("name"), Avatar: null, address);
    }

    private Media? ReadMedia(JsonElement file, Uri? postAddress)
    {
        var url = AddressOf(OneOrMany(file, "url").FirstOrDefault());
        if (url is not null && postAddress is not null && WebAddress.Parse(url) is null)
        {
            // The archive has each file's path without its host, and without the "/system/" of a server's own disk.
            var path = url.StartsWith('/') ? url : $"/system/{url}";
            url = postAddress.GetLeftPart(UriPartial.Authority) + path;
            leftOut.Note("Attached files are not copied. They are linked at the server, which may not have them.");
        }

        return Media.Of(url, file.Text("mediaType") ?? file.Text("type")?.ToLowerInvariant(), file.Text("name"));
    }
}
