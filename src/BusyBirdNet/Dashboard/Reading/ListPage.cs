namespace BusyBirdNet.Dashboard.Reading;

/// <summary>The rows that the browser gets in one reply.</summary>
/// <param name="Next">Where the following page starts, or null at the end.</param>
public sealed record ListPage(IReadOnlyList<Row> Rows, string? Next = null);
