namespace BusyBirdNet.Exchange;

/// <summary>As much of a file as one request imports.</summary>
/// <param name="Progress">The share of the file that is done after this part, if that is known.</param>
internal sealed record FilePart(Memory<byte> Bytes, double? Progress = null)
{
    /// <summary>
    /// Where the part is, for errors: "the part that starts at line 9". Null at the start of the file.
    /// </summary>
    public string? Place { get; init; }

    /// <summary>The timeline that the file names for these statuses.</summary>
    public string? Timeline { get; init; }

    /// <summary>A sentence for each thing that was mended or left out in making the part.</summary>
    public IReadOnlyList<string> Problems { get; init; } = [];
}
