using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Posts;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Sources.Mastodon;

/// <summary>Asks a server about the account, and tells Mastodon from the servers that imitate it.</summary>
internal static partial class MastodonProfile
{
    // The values of Profile.Dialect, which are stored. Akkoma speaks Pleroma's.
    public const string MastodonDialect = "mastodon";
    public const string PleromaDialect = "pleroma";
    public const string OtherDialect = "other";

    private const int MaxLinkLength = 1000;
    private const int FirstApiVersionWithQuotes = 7;

    // The server keeps an idempotency key for up to an hour, and the last try has to arrive within that.
    private const int IdempotencyKeyMinutes = 50;

    private const string ThreeOrLater = @"([3-9]|[1-9][0-9])\.[0-9]+\.[0-9]+";
    private const string Prerelease = "-?(alpha|beta|rc|nightly)[0-9.-]*(security)?";
    private const string KnownFork = @"\+(glitch|hometown)[\w.+-]*";

    public static async Task<Profile> ReadAsync(SendContext context)
    {
        var user = (await context.ReadAsync(context.CreateRequest("api/v1/accounts/verify_credentials"))).Json();
        var instance = await context.ReadIfOfferedAsync(context.CreateRequest("api/v2/instance"));
        if (instance.ValueKind != JsonValueKind.Object)
        {
            instance = await context.ReadIfOfferedAsync(context.CreateRequest("api/v1/instance"));
        }

        var dialect = DialectOf(instance);
        var rules = instance.Field("configuration").Field("statuses");
        var media = instance.Field("configuration").Field("media_attachments");
        var linkLength = rules.Number("characters_reserved_per_url");
        var maxPictureBytes = media.Number("image_size_limit") ?? instance.Number("upload_limit");
        return new Profile(user.Text("id"), user.Text("acct") ?? user.Text("username"))
        {
            Dialect = dialect,
            Limit = rules.Number("max_characters") ?? instance.Number("max_toot_chars"),
            LinkLength = linkLength is > 0 and <= MaxLinkLength ? linkLength : null,
            KeyMinutes = dialect == MastodonDialect ? IdempotencyKeyMinutes : 0,
            DefaultVisibility = VisibilityNames.Read(user.Field("source").Text("privacy")),
            MaxPictureBytes = maxPictureBytes > 0 ? maxPictureBytes : null,
            TakesQuotes = HasQuotes(instance),
            TakesLocal = dialect == PleromaDialect,
        };
    }

    /// <summary>Imitations give one of Mastodon's versions too, so anything that they add to it counts.</summary>
    private static string DialectOf(JsonElement instance)
    {
        if (instance.Object("pleroma") is not null)
        {
            return PleromaDialect;
        }

        return MastodonVersion().IsMatch(instance.Text("version") ?? "") ? MastodonDialect : OtherDialect;
    }

    private static bool HasQuotes(JsonElement instance)
    {
        var features = instance.Field("pleroma").Field("metadata").Items("features");
        return features.Any(feature => feature.Text() == "quote_posting")
            || instance.Field("api_versions").Number("mastodon") >= FirstApiVersionWithQuotes;
    }

    [GeneratedRegex($@"^{ThreeOrLater}({Prerelease})?({KnownFork})?\z", RegexOptions.ExplicitCapture)]
    private static partial Regex MastodonVersion();
}
