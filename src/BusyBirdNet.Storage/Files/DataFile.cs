using System.Diagnostics.CodeAnalysis;

namespace BusyBirdNet.Storage.Files;

/// <summary>Where a row lies in the data file. The default is nowhere.</summary>
internal readonly record struct RowPlace(long Packed)
{
    public RowPlace(long position, int length)
        : this((position * LitePage.Size) + length) { }

    public long Position => Packed / LitePage.Size;

    public int Length => (int)(Packed % LitePage.Size);
}

/// <summary>
/// LiteDB's data file. It tells where bodies lie as their pages pass, and reads one from there at a twentieth of the
/// cost of a query. That is only a short cut: a place is checked when it is read, and the engine has the last word.
/// </summary>
[SuppressMessage(
    "Design",
    "CA1001",
    Justification = "Readers may come after the file is released, and the lock holds no handle until it is contended."
)]
internal sealed class DataFile(Disk disk, string path, LogFile? log, Action<long, RowPlace> bodyLies)
    : PagedFile(disk, path)
{
    private const int SurveyStep = 8 * LitePage.Size;

    // A read that overlaps a write of its page could see half of each.
    private readonly ReaderWriterLockSlim pages = new();
    private readonly List<Range> written = [];

    // From the start of a checkpoint to its end, which a power cut may put off, only the log is right about its pages.
    private volatile bool mayBeTorn = log?.Length > 0;

    /// <summary>The body, or null if it is no longer there.</summary>
    public byte[]? ReadBody(long sequence, RowPlace place)
    {
        Span<byte> row = stackalloc byte[place.Length];
        return
            Shared(row, place.Position, null) == row.Length
            && LitePage.RowKey(row) == sequence
            && Tables.MayBeBody(row[LitePage.RowHead..^1])
            ? row[LitePage.RowHead..^1].ToArray()
            : null;
    }

    /// <summary>Reads the whole file once, to tell where every body lies.</summary>
    public void Survey()
    {
        var (step, blocks) = (new byte[SurveyStep], new List<Range>());
        for (var position = 0L; Shared(step, position, blocks) == SurveyStep; )
        {
            position += SurveyStep;
        }
    }

    public override void Flush()
    {
        base.Flush();
        mayBeTorn = false;
    }

    public override void Release()
    {
        pages.EnterWriteLock();
        base.Release();
        pages.ExitWriteLock();
    }

    protected override void ReadPage(Span<byte> page, long position)
    {
        // LiteDB reads the header before it looks at the log, and would stumble over a torn one.
        if (position == 0 && log?.ReadLastHeader(page) == true)
        {
            return;
        }

        base.ReadPage(page, position);
        _ =
            LitePage.IsBlank(page) ? throw Damage(position, "is blank")
            : LitePage.Position(page) != position ? throw Damage(position, "holds something else")
            : 0;
    }

    protected override void WritePage(ReadOnlySpan<byte> page, long position)
    {
        pages.EnterWriteLock();
        try
        {
            mayBeTorn = true;
            WriteBytes(page, position);
            Tell(page, position, written);
        }
        finally
        {
            pages.ExitWriteLock();
        }
    }

    /// <param name="blocks">Room to work in, if the bytes are pages to tell of.</param>
    private int Shared(Span<byte> bytes, long position, List<Range>? blocks)
    {
        pages.EnterReadLock();
        try
        {
            var read =
                Handle.IsClosed || (mayBeTorn && blocks is null) ? 0 : RandomAccess.Read(Handle, bytes, position);
            for (var at = 0; blocks is not null && at + LitePage.Size <= read; at += LitePage.Size)
            {
                Tell(bytes.Slice(at, LitePage.Size), position + at, blocks);
            }

            return read;
        }
        catch (IOException)
        {
            // The engine will meet the same fault, and report it.
            return 0;
        }
        finally
        {
            pages.ExitReadLock();
        }
    }

    private void Tell(ReadOnlySpan<byte> page, long position, List<Range> blocks)
    {
        LitePage.FindBlocks(page, blocks);
        foreach (var block in blocks)
        {
            // The other rows with number keys are blocks of entries, which begin with a slot number below 64.
            var row = page[block];
            if (LitePage.RowKey(row) is { } sequence && row[LitePage.RowHead] == '{')
            {
                bodyLies(sequence, new RowPlace(position + block.Start.Value, row.Length));
            }
        }
    }
}
