namespace BusyBirdNet.Sources.Pages;

/// <summary>
/// How a list is read from a page. All but <see cref="Item"/> apply within an item, and a null one is replaced by a
/// rule of <see cref="EntryReader"/>. The names of the properties are stored.
/// </summary>
internal sealed record PageSelectors(
    string Item,
    string? Link = null,
    string? Title = null,
    string? Date = null,
    string? Body = null
)
{
    /// <summary>These selectors, with any that the settings give in their place.</summary>
    public PageSelectors OverriddenBy(SourceSettings settings) =>
        new(
            settings.ItemSelector ?? Item,
            settings.LinkSelector ?? Link,
            settings.TitleSelector,
            settings.DateSelector,
            settings.BodySelector
        );
}
