using System.Text.Json;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Core.Statuses;

/// <summary>The names of the pin colours, as JSON has them.</summary>
public static class Pins
{
    /// <summary>Every colour but <see cref="PinColor.None"/>.</summary>
    public static IReadOnlyList<PinColor> Colors { get; } = Enum.GetValues<PinColor>()[1..];

    /// <summary>What an error message says that a pin must be.</summary>
    public static string Expected { get; } = $"one of {string.Join(", ", Colors.Select(Name))}";

    public static string Name(this PinColor color) => color.ToString().ToLowerInvariant();

    /// <summary>
    /// The colour that a JSON value names: <see cref="PinColor.None"/> if the value is absent, and null if it is not
    /// the name of a colour.
    /// </summary>
    public static PinColor? Parse(JsonElement value)
    {
        if (value.IsAbsent())
        {
            return PinColor.None;
        }

        var name = value.Text();
        foreach (var color in Enum.GetValues<PinColor>())
        {
            if (string.Equals(color.ToString(), name, StringComparison.OrdinalIgnoreCase))
            {
                return color;
            }
        }

        return null;
    }
}
