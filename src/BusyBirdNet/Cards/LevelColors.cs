using System.Globalization;

namespace BusyBirdNet.Cards;

internal static class LevelColors
{
    /// <summary>The <c>data-tone</c> that colours a level.</summary>
    public static string Of(int level) => Math.Clamp(level, -1, 3).ToString(CultureInfo.InvariantCulture);
}
