using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Posts;

/// <summary>A network's preview of a page that a post links to. It is serialised into the status as it is.</summary>
internal sealed record LinkCard(string Url, string? Title, string? Description, string? Image)
{
    private const int MaxDescriptionLength = 500;

    /// <summary>Returns null unless the URL is a web address.</summary>
    public static LinkCard? Of(string? url, string? title, string? description = null, string? image = null)
    {
        if (WebAddress.Parse(url) is not { } address)
        {
            return null;
        }

        var excerpt = description is null ? null : Excerpt.Line(description, MaxDescriptionLength);
        return new LinkCard(address.OriginalString, title, excerpt, WebAddress.Parse(image)?.OriginalString);
    }
}
