using System.Globalization;

namespace BusyBirdNet.Cards;

/// <summary>Maps levels to the few colours that the style sheet has for them.</summary>
internal static class LevelColors
{
    private const int LowestTone = -1;
    private const int HighestTone = 3;

    /// <summary>The <c>data-tone</c> that colours a level.</summary>
    public static string Of(int level) =>
        Math.Clamp(level, LowestTone, HighestTone).ToString(CultureInfo.InvariantCulture);
}
