namespace BusyBirdNet.Benchmarks.Driving;

/// <summary>Where in a timeline a page starts.</summary>
internal enum Place
{
    Top,
    Deep,
    Random,
}

/// <summary>A kind of page of 20. Top and deep ones are one page repeated.</summary>
internal sealed record Page(string Format, Place Place, bool MinLevel = false)
{
    public static IReadOnlyList<Page> All { get; } =
    [
        new("json", Place.Top),
        new("json", Place.Top, MinLevel: true),
        new("json", Place.Deep),
        new("json", Place.Deep, MinLevel: true),
        new("json", Place.Random),
        new("json", Place.Random, MinLevel: true),
        new("html", Place.Top),
        new("html", Place.Random),
    ];

    public string Query => MinLevel ? "count=20&min_level=1" : "count=20";

    public override string ToString()
    {
        var place = Place switch
        {
            Place.Top => "the top",
            Place.Deep => "one deep page",
            _ => "random",
        };
        var filter = MinLevel ? ", `min_level`" : "";
        return $"{Format.ToUpperInvariant()} pages/s: {place}{filter}";
    }
}
