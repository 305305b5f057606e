using System.Text.Json;
using BusyBirdNet.Cards;
using BusyBirdNet.Core.Html;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Text;

namespace BusyBirdNet.Publishing;

/// <summary>Makes a status's short texts and addresses fit to be published.</summary>
internal static class PublishedText
{
    private const int MaxLineLength = 1000;

    /// <summary>One line with nothing that XML forbids; null if that leaves nothing.</summary>
    public static string? CleanLine(string? text)
    {
        var line = XmlText.Clean(Excerpt.Line(text ?? "", MaxLineLength)).Trim();
        return line.Length > 0 ? line : null;
    }

    /// <summary>The address without any login; null if it is not a web address.</summary>
    public static string? CleanUrl(string? url)
    {
        if (WebAddress.Parse(url) is not { } address)
        {
            return null;
        }

        var withoutLogin = address.GetComponents(
            UriComponents.AbsoluteUri & ~UriComponents.UserInfo,
            UriFormat.UriEscaped
        );
        return XmlText.Clean(withoutLogin);
    }

    public static string? CleanMagnet(string? url) =>
        Links.AsMagnet(url) is { Length: <= HtmlBuilder.MaxValueLength } magnet ? XmlText.Clean(magnet) : null;

    public static string? AuthorOf(JsonElement status)
    {
        var user = status.Field("user");
        return CleanLine(user.Text("screen_name") ?? user.Text("name"));
    }
}
