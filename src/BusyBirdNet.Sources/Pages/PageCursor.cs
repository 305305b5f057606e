using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources.Pages;

/// <summary>What a page source remembers between polls. The names of the properties are stored.</summary>
/// <param name="Found">The list that was found by itself, which later polls hold to. Null if one was given.</param>
/// <param name="Used">What the page was last read with.</param>
/// <param name="LatestUndated">The latest time that was given to an item without a date.</param>
internal sealed record PageCursor(
    PageSelectors? Found,
    PageSelectors Used,
    CacheValidators? Validators,
    DateTimeOffset? LatestUndated
);
