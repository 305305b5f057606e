using System.Net;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Html;

namespace BusyBirdNet.Cards;

/// <summary>The files that a status's HTML shows, which are not to be shown again beside it.</summary>
/// <param name="body">Sanitised HTML.</param>
internal sealed partial class BodyMedia(string body)
{
    private HashSet<string> Shown => field ??= [.. SourceAttribute().Matches(body).Select(NameOf)];

    /// <summary>Whether the body shows this file, in any size.</summary>
    public bool Shows(Uri address) => Shown.Contains(PictureAddress.WithoutSize(address.AbsoluteUri));

    private static string NameOf(Match source) =>
        PictureAddress.WithoutSize(WebUtility.HtmlDecode(source.Groups[1].Value));

    [GeneratedRegex(" src=\"(http[^\"<]*)\"")]
    private static partial Regex SourceAttribute();
}
