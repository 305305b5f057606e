namespace BusyBirdNet.Cards;

/// <summary>A source as the dashboard knows it now, which may differ from what a stored status says of it.</summary>
/// <param name="Path">The page that lists the source's statuses, relative to the site's base.</param>
internal sealed record SourceLink(string Name, string Path, Uri? Icon);

/// <summary>How the dashboard's cards differ from those of <c>statuses.html</c>, which takes the default.</summary>
/// <param name="Unfolded">Shows a long text whole, without an excerpt to open.</param>
internal readonly record struct CardOptions(SourceLink? Source = null, bool Unfolded = false);
