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

    // The position of the page whose confirming byte is being held back.
    private long unconfirmedPage = None;

    public LogFile(Disk disk, string path)
        : base(disk, path)
    {
        length = FindEndOfLastCommit();
        ConfirmedLength = length;
    }

    public long ConfirmedLength { get; private set; }

    public override long Length => length;

    /// <summary>Makes the commit that was just written durable.</summary>
    public void Confirm()
    {
        if (unconfirmedPage == None)
        {
            return;
        }

        Flush();
        WriteBytes([1], unconfirmedPage + LitePage.ConfirmedOffset);
        Flush();
        ConfirmedLength = unconfirmedPage + LitePage.Size;
        Volatile.Write(ref unconfirmedPage, None);
    }

    /// <summary>Reads the latest version of the header page. False if no commit in the log has one.</summary>
    public bool TryReadLastHeader(Span<byte> page)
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
        length = value;
        ConfirmedLength = value;
        unconfirmedPage = None;
        base.SetLength(value);
    }

    protected override void ReadPage(Span<byte> page, long position)
    {
        // An engine that is opened again while a commit is being synced must see that commit.
        var isBeingConfirmed = position == Volatile.Read(ref unconfirmedPage);
        base.ReadPage(page, position);
        if (isBeingConfirmed)
        {
            page[LitePage.ConfirmedOffset] |= 1;
        }

        // LiteDB would skip a blank page, and keep the rest of its commit.
        if (LitePage.IsBlank(page))
        {
            throw DamagedPage(position, "is blank");
        }
    }

    protected override void WritePage(ReadOnlySpan<byte> page, long position)
    {
        var endsCommit = page[LitePage.ConfirmedOffset] != 0;
        if (endsCommit)
        {
            page.CopyTo(scratch);
            scratch[LitePage.ConfirmedOffset] = 0;
            page = scratch;
            unconfirmedPage = position;
        }

        WriteBytes(page, position);
        length = Math.Max(length, position + page.Length);
    }

    private long FindEndOfLastCommit()
    {
        for (var end = base.Length; end > 0; end -= LitePage.Size)
        {
            base.ReadPage(scratch, end - LitePage.Size);
            if (scratch[LitePage.ConfirmedOffset] != 0)
            {
                return end;
            }
        }

        return 0;
    }
}
