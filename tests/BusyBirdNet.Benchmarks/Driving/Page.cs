namespace BusyBirdNet.Benchmarks.Driving;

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
        .. Enum.GetValues<Place>()
            .SelectMany(place => new Page[] { new("json", place), new("json", place, MinLevel: true) }),
        new("html", Place.Top),
        new("html", Place.Random),
    ];

    public string Query => MinLevel ? "count=20&min_level=1" : "count=20";

    public override string ToString() =>
        $"{Format.ToUpperInvariant()} pages/s: {Place switch { Place.Top => "the top", Place.Deep => "one deep page", _ => "random" }}{(MinLevel ? ", `min_level`" : "")}";
}
