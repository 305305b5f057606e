using System.Text.Json;
using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Cards;

/// <summary>A source as the dashboard knows it now, which may differ from what a stored status says of it.</summary>
/// <param name="Path">The page that lists the source's statuses, relative to the site's base.</param>
/// <param name="Icon">A relative address leads to the icon of the source's site, which may have none.</param>
internal sealed record SourceLink(string Name, string Path, Uri? Icon);

/// <summary>How the dashboard's cards differ from those of <c>statuses.html</c>, which takes the default.</summary>
/// <param name="Unfolded">Shows a long text whole, without an excerpt to open.</param>
/// <param name="Pictures">Null leaves every address as the status has it.</param>
internal readonly record struct CardOptions(
    SourceLink? Source = null,
    bool Unfolded = false,
    ICardPictures? Pictures = null
);

/// <summary>Changes where a card's pictures are loaded from.</summary>
internal interface ICardPictures
{
    /// <summary>The result may depend on the entry's star, but on none of its other marks.</summary>
    string Rewrite(string html, StatusEntry entry, JsonElement status);
}
