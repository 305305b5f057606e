using System.Globalization;
using System.Text.RegularExpressions;

namespace BusyBirdNet.Core.Html;

/// <summary>What an address tells of a picture: whether it is decoration or a video, and its size.</summary>
public static partial class PictureAddress
{
    private const int MaxIconPixels = 48;
    private const int MinPicturePixels = 200;

    private const RegexOptions Options =
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant;

    private const string AvatarHosts = @"gravatar\.com|libravatar\.org|avatars[0-9]*\.[a-z.]+";
    private const string ButtonHosts = @"addtoany\.com|addthis\.com|sharethis\.com|shields\.io";
    private const string CounterHosts =
        @"feedsportal\.com|doubleclick\.net|pheedo\.com|(pixel|stats)\.(wp|wordpress)\.com";
    private const string FeedButtons = "/~(ff|r)/|/1\\.0/(comments|delicious|facebook|twitter|stumble|digg|reddit)/";
    private const string DecorationFolder = "/(avatars?|icons?|favicons?|emojis?|smilies|buttons|badges)/";
    private const string Network = "facebook|twitter|linkedin|pinterest|reddit|whatsapp|e?mail|rss";
    private const string ShareFile = $"(share|{Network})([-_]?(share|icon|button|btn|{Network}|[0-9]{{2}}))*";
    private const string DecorationFile = $@"/(avatar|favicon|icon|spacer|badge|{ShareFile})\.[a-z]+(\?|$)";

    private const string Dimensions = "(?<width>[0-9]{2,4})x[0-9]{2,4}";
    private const string SmallWord = "(?<small>thumb(nail)?s?|small|medium)";
    private const string SizeSuffix = $@"[-_.@]({Dimensions}|{SmallWord}|large|scaled|[1-4]x)(?=\.[a-z]{{3,4}}(\?|$))";
    private const string BloggerSize = "[sw](?<width>[0-9]{2,4})(-[a-z][a-z0-9]{0,5})*";
    private const string SizeFolder = $"/({Dimensions}|{SmallWord}|large|{BloggerSize})(?=/)|={BloggerSize}$";
    private const string WidthParameter = "(w|width|resize|fit|size)=(?<width>[0-9]{1,4})[^&]*";
    private const string OtherParameter = "(h|height|fit|crop|quality|auto|format|fm|dpr|ssl|itok|strip)=[^&]*";
    private const string Signature = "s=[0-9a-f]{32}";
    private const string SizeParameter = $"(?<=[?&])({WidthParameter}|{OtherParameter}|{Signature})(&|$)";

    /// <summary>Whether the picture is an icon, an avatar, a share button or a formula.</summary>
    /// <param name="width">The width that its document gives, if any.</param>
    public static bool IsDecoration(string address, long? width, long? height)
    {
        if (width <= MaxIconPixels || height <= MaxIconPixels || DecorationService().IsMatch(address))
        {
            return true;
        }

        // A name is weak evidence: an article about icons shows them large.
        var isLarge = width >= MinPicturePixels;
        return IsFormula(address) || (!isLarge && DecorationName().IsMatch(address));
    }

    /// <summary>The same text for all the sizes of one picture.</summary>
    public static string WithoutSize(string address)
    {
        var withoutScheme = address[(address.IndexOf(':') + 1)..];
        return SizeMark().Replace(withoutScheme, "").TrimEnd('?', '&');
    }

    /// <summary>The width that the address asks for. One that asks for none gives the original, the widest.</summary>
    public static int WidthOf(string address)
    {
        var marks = SizeMark().Matches(address);
        if (marks.FirstOrDefault(mark => mark.Groups["width"].Success) is { } sized)
        {
            return int.Parse(sized.Groups["width"].ValueSpan, CultureInfo.InvariantCulture);
        }

        return marks.Any(mark => mark.Groups["small"].Success) ? MinPicturePixels : int.MaxValue;
    }

    public static bool IsVideo(string address) => VideoFile().IsMatch(address);

    /// <summary>Whether a service draws the picture from TeX, which its description then holds.</summary>
    internal static bool IsFormula(string address) => FormulaService().IsMatch(address);

    internal static bool IsShareLink(string address) => ShareLink().IsMatch(address);

    [GeneratedRegex(
        $@"^https?://([^/]*\.)?({AvatarHosts}|{ButtonHosts}|{CounterHosts})/|^https?://feeds[^/]*({FeedButtons})",
        Options
    )]
    private static partial Regex DecorationService();

    [GeneratedRegex($"{DecorationFolder}|{DecorationFile}", Options)]
    private static partial Regex DecorationName();

    [GeneratedRegex(@"/latex\.php\?|//latex\.codecogs\.com/|/math/render/", Options)]
    private static partial Regex FormulaService();

    [GeneratedRegex($"{SizeSuffix}|{SizeFolder}|{SizeParameter}", Options)]
    private static partial Regex SizeMark();

    [GeneratedRegex(@"^[^?#]*\.(mp4|m4v|webm|mov|ogv)([?#]|$)", Options)]
    private static partial Regex VideoFile();

    [GeneratedRegex(
        @"/(sharer?(\.php)?|shareArticle|intent/\w+|submit|pin/create/\w+)/?\?|[?&]share=|^mailto:\?",
        Options
    )]
    private static partial Regex ShareLink();
}
