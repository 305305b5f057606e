namespace BusyBirdNet.Storage.Files;

/// <summary>
/// LiteDB's log. It has no checksums, and a disk may write pages in any order, so the byte that confirms a commit is
/// held back until all of the commit is synced. Whatever follows the last such byte is not part of the log.
/// </summary>
internal sealed class LogFile : PagedFile
{
    private const long None = -1;

    private readonly byte[] scratch = new byte[LitePage.Size];
    private long length;
    private long heldBack = None;

    public LogFile(Disk disk, string path)
        : base(disk, path)
    {
        for (length = base.Length; length > 0; length -= LitePage.Size)
        {
            base.ReadPage(scratch, length - LitePage.Size);
            if (scratch[LitePage.ConfirmedAt] != 0)
            {
                break;
            }
        }

        ConfirmedLength = length;
    }

    public long ConfirmedLength { get; private set; }

    public override long Length => length;

    /// <summary>Makes the commit that was just written last.</summary>
    public void Confirm()
    {
        if (heldBack != None)
        {
            Flush();
            WriteBytes([1], heldBack + LitePage.ConfirmedAt);
            Flush();
            ConfirmedLength = heldBack + LitePage.Size;
            Volatile.Write(ref heldBack, None);
        }
    }

    /// <summary>False if no commit in the log changed the header.</summary>
    public bool ReadLastHeader(Span<byte> page)
    {
        for (var position = length - LitePage.Size; position >= 0; position -= LitePage.Size)
        {
            ReadPage(page, position);
            if (LitePage.IsHeader(page))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The cut is synced, so that an old log cannot resurface under a new one.</summary>
    public override void SetLength(long value)
    {
        (length, ConfirmedLength, heldBack) = (value, value, None);
        base.SetLength(value);
    }

    protected override void ReadPage(Span<byte> page, long position)
    {
        // An engine that is opened again while a commit is being synced must see that commit.
        var confirming = position == Volatile.Read(ref heldBack);
        base.ReadPage(page, position);
        page[LitePage.ConfirmedAt] |= (byte)(confirming ? 1 : 0);

        // LiteDB would pass over it, and keep the rest of its commit.
        _ = LitePage.IsBlank(page) ? throw Damage(position, "is blank") : 0;
    }

    protected override void WritePage(ReadOnlySpan<byte> page, long position)
    {
        if (page[LitePage.ConfirmedAt] != 0)
        {
            page.CopyTo(scratch);
            scratch[LitePage.ConfirmedAt] = 0;
            page = scratch;
            heldBack = position;
        }

        WriteBytes(page, position);
        length = Math.Max(length, position + page.Length);
    }
}
