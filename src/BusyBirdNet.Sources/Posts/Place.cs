using System.Globalization;

namespace BusyBirdNet.Sources.Posts;

/// <summary>Where a post was written: a name, coordinates, or both.</summary>
internal sealed record Place(string? Name, double? Latitude, double? Longitude)
{
    /// <summary>Returns null if there is neither a name nor a valid pair of coordinates.</summary>
    public static Place? Of(string? name, string? latitude, string? longitude)
    {
        var north = ParseDegrees(latitude, max: 90);
        var east = ParseDegrees(longitude, max: 180);
        if (north is not null && east is not null)
        {
            return new Place(name, north, east);
        }

        return name is null ? null : new Place(name, Latitude: null, Longitude: null);
    }

    private static double? ParseDegrees(string? text, int max)
    {
        var isNumber = double.TryParse(text, CultureInfo.InvariantCulture, out var degrees);
        return isNumber && Math.Abs(degrees) <= max ? degrees : null;
    }
}
