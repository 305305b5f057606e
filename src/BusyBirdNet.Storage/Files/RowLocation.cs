namespace BusyBirdNet.Storage.Files;

/// <summary>Where a row lies in the data file. A row is shorter than a page, so both numbers fit into one.</summary>
internal readonly record struct RowLocation(long Packed)
{
    public RowLocation(long position, int length)
        : this((position * LitePage.Size) + length) { }

    public static RowLocation Unknown => default;

    public long Position => Packed / LitePage.Size;

    public int Length => (int)(Packed % LitePage.Size);

    public bool IsKnown => Length > 0;
}
