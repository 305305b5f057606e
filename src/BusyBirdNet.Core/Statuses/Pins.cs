using System.Text.Json;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Core.Statuses;

public static class Pins
{
    public static IReadOnlyList<PinColor> Colors { get; } = Enum.GetValues<PinColor>()[1..];

    public static string Expected { get; } = $"one of {string.Join(", ", Colors.Select(Name))}";

    public static string Name(this PinColor color) => color.ToString().ToLowerInvariant();

    /// <summary>The colour that a JSON value names: <see cref="PinColor.None"/> when it is absent, null when it names none.</summary>
    public static PinColor? Parse(JsonElement value) =>
        value.IsAbsent()
            ? PinColor.None
            : Enum.GetValues<PinColor>()
                .Cast<PinColor?>()
                .FirstOrDefault(color =>
                    string.Equals(color.ToString(), value.Text(), StringComparison.OrdinalIgnoreCase)
                );
}
