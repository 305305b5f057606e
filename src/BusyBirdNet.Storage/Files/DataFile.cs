using System.Diagnostics.CodeAnalysis;

namespace BusyBirdNet.Storage.Files;

/// <summary>
/// LiteDB's data file. It reports where bodies lie as their pages pass, and reads a body from there at a twentieth of
/// the cost of a query. That is only a short cut: a location is checked on each read, and if it is wrong the caller
/// asks the engine.
/// </summary>
/// <param name="onBodyLocated">Gets the sequence number and the location of each body that is seen.</param>
[SuppressMessage(
    "Design",
    "CA1001",
    Justification = "Readers may come after the file is released, and the lock holds no handle until it is contended."
)]
internal sealed class DataFile(Disk disk, string path, LogFile? log, Action<long, RowLocation> onBodyLocated)
    : PagedFile(disk, path)
{
    private const int ScanStepBytes = 8 * LitePage.Size;

    // A read that overlaps a write of its page could see half of each.
    private readonly ReaderWriterLockSlim pageLock = new();
    private readonly List<Range> writeScratch = [];

    // From the start of a checkpoint to its end, which a power cut may put off, only the log is right about its pages.
    private volatile bool mayBeTorn = log?.Length > 0;

    /// <summary>The body, or null if it is no longer there.</summary>
    public byte[]? ReadBody(long sequence, RowLocation location)
    {
        Span<byte> row = stackalloc byte[location.Length];
        if (!TryReadRow(row, location.Position) || LitePage.ReadRowKey(row) != sequence)
        {
            return null;
        }

        return StoredBody.Unpack(LitePage.RowBytes(row));
    }

    /// <summary>Reads the whole file once, to report where every body lies.</summary>
    /// <returns>The sequence numbers of the bodies seen that do not match their checksums.</returns>
    public List<long> LocateAllBodies()
    {
        var buffer = new byte[ScanStepBytes];
        var scratch = new List<Range>();
        var suspects = new List<long>();
        var position = 0L;
        while (ScanPages(buffer, position, scratch, suspects) == ScanStepBytes)
        {
            position += ScanStepBytes;
        }

        return suspects;
    }

    public override void Flush()
    {
        base.Flush();
        mayBeTorn = false;
    }

    public override void Release()
    {
        pageLock.EnterWriteLock();
        base.Release();
        pageLock.ExitWriteLock();
    }

    protected override void ReadPage(Span<byte> page, long position)
    {
        // LiteDB reads the header before it looks at the log, and would fail on a torn one.
        if (position == 0 && log is not null && log.TryReadLastHeader(page))
        {
            return;
        }

        base.ReadPage(page, position);
        if (LitePage.IsBlank(page))
        {
            throw DamagedPage(position, "is blank");
        }

        if (LitePage.ReadPosition(page) != position)
        {
            throw DamagedPage(position, "holds something else");
        }
    }

    protected override void WritePage(ReadOnlySpan<byte> page, long position)
    {
        pageLock.EnterWriteLock();
        try
        {
            mayBeTorn = true;
            WriteBytes(page, position);
            ReportBodies(page, position, writeScratch, suspects: null);
        }
        finally
        {
            pageLock.ExitWriteLock();
        }
    }

    private bool TryReadRow(Span<byte> row, long position)
    {
        pageLock.EnterReadLock();
        try
        {
            return !mayBeTorn && ReadIfPossible(row, position) == row.Length;
        }
        finally
        {
            pageLock.ExitReadLock();
        }
    }

    /// <summary>Reports the bodies on as many pages as fill the buffer, and returns the number of bytes read.</summary>
    private int ScanPages(Span<byte> buffer, long position, List<Range> scratch, List<long> suspects)
    {
        pageLock.EnterReadLock();
        try
        {
            var length = ReadIfPossible(buffer, position);
            for (var offset = 0; offset + LitePage.Size <= length; offset += LitePage.Size)
            {
                ReportBodies(buffer.Slice(offset, LitePage.Size), position + offset, scratch, suspects);
            }

            return length;
        }
        finally
        {
            pageLock.ExitReadLock();
        }
    }

    private int ReadIfPossible(Span<byte> buffer, long position)
    {
        try
        {
            return Handle.IsClosed ? 0 : RandomAccess.Read(Handle, buffer, position);
        }
        catch (IOException)
        {
            // The engine will meet the same error, and report it.
            return 0;
        }
    }

    /// <param name="scratch">A list to work in, so that none is allocated for each page.</param>
    /// <param name="suspects">Gets the bodies that do not match their checksums. With null, none is checked.</param>
    private void ReportBodies(ReadOnlySpan<byte> page, long position, List<Range> scratch, List<long>? suspects)
    {
        LitePage.FindRowStarts(page, scratch);
        foreach (var range in scratch)
        {
            // The other rows with number keys are blocks of entries, which begin with a slot number below 64.
            var row = page[range];
            if (LitePage.ReadRowKey(row) is not { } sequence || !LitePage.RowBytes(row).StartsWith((byte)'{'))
            {
                continue;
            }

            onBodyLocated(sequence, new RowLocation(position + range.Start.Value, row.Length));
            if (suspects is not null && !StoredBody.IsIntact(LitePage.RowBytes(row)))
            {
                suspects.Add(sequence);
            }
        }
    }
}
