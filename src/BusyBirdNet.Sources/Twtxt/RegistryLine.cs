using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Sources.Twtxt;

/// <summary>One line of a registry's list of posts or of users. Each line starts by naming a user.</summary>
/// <param name="Feed">The address of the user's twtxt file.</param>
/// <param name="Rest">What follows the user: a time, and for a post its text.</param>
internal sealed partial record RegistryLine(string? Nick, Uri Feed, string Rest)
{
    // Registries name the user in one of three ways: "@<nick url> ", "url<tab>" or "nick<tab>url<tab>".
    private const string AsMention = @"(@<|<@)((?<nick>[^<>\t]{1,200}) )?(?<url>[^<>\s]+)>[ \t]+";
    private const string AsUrl = @"(?<url>https?://\S+)\t(?=[0-9])";
    private const string AsNickAndUrl = @"(?<nick>[^\t]{0,2000})\t(?<url>\S+)\t";

    /// <summary>The lines of a reply, less those that name no user.</summary>
    public static IEnumerable<RegistryLine> ParseAll(string text) =>
        text.Split('\n').Select(Parse).OfType<RegistryLine>();

    private static RegistryLine? Parse(string line)
    {
        var parts = UserAndRest().Match(line).Groups;
        if (WebAddress.Parse(parts["url"].Value) is not { } feed)
        {
            return null;
        }

        var nick = parts["nick"].Value;
        var nickIsAddress = WebAddress.Parse(nick) is not null;
        return new RegistryLine(nickIsAddress ? null : FeedText.Line(nick), feed, parts["rest"].Value);
    }

    [GeneratedRegex($"^({AsMention}|{AsUrl}|{AsNickAndUrl})(?<rest>.*)$", RegexOptions.ExplicitCapture)]
    private static partial Regex UserAndRest();
}
