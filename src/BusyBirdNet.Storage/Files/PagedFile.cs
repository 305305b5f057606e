using Microsoft.Win32.SafeHandles;

namespace BusyBirdNet.Storage.Files;

/// <summary>
/// A file as a stream for LiteDB, which reads and writes one page at a time. Left to itself LiteDB syncs neither a
/// commit nor, on a stream, a checkpoint. Here a flush reaches the disk, and so does a change of length.
/// </summary>
internal abstract class PagedFile(Disk disk, string path) : Stream
{
    /// <summary>False unless the file is known to be ours and sound, so that a refused one is left as it was.</summary>
    public bool Writable { get; set; }

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => true;

    /// <summary>Whole pages only: LiteDB would cut off a torn last page as it opens the file.</summary>
    public override long Length => RandomAccess.GetLength(Handle) / LitePage.Size * LitePage.Size;

    public override long Position { get; set; }

    protected SafeFileHandle Handle { get; } = disk.Open(path);

    public sealed override int Read(byte[] buffer, int offset, int count)
    {
        ReadPage(buffer.AsSpan(offset, count), Position);
        Position += count;
        return count;
    }

    public sealed override void Write(byte[] buffer, int offset, int count)
    {
        WritePage(buffer.AsSpan(offset, count), Position);
        Position += count;
    }

    public override void Flush() => disk.Sync(Handle);

    public override void SetLength(long value)
    {
        disk.SetLength(GetHandleForWriting(), value);
        disk.Sync(Handle);
    }

    public override long Seek(long offset, SeekOrigin origin)
    {
        Position = origin switch
        {
            SeekOrigin.Begin => offset,
            SeekOrigin.Current => Position + offset,
            _ => Length + offset,
        };
        return Position;
    }

    /// <summary>
    /// Closes the file. Disposing does not, as LiteDB disposes its streams after some failures, and the file has to
    /// outlive that.
    /// </summary>
    public virtual void Release() => Handle.Dispose();

    protected virtual void ReadPage(Span<byte> page, long position)
    {
        // After a short read, LiteDB would take whatever is in its buffer for the page.
        if (RandomAccess.Read(Handle, page, position) != page.Length)
        {
            throw DamagedPage(position, "lies past its end");
        }
    }

    protected virtual void WritePage(ReadOnlySpan<byte> page, long position) => WriteBytes(page, position);

    protected void WriteBytes(ReadOnlySpan<byte> bytes, long position) =>
        disk.Write(GetHandleForWriting(), bytes, position);

    protected InvalidDataException DamagedPage(long position, string problem) =>
        new($"Page {position / LitePage.Size} of {Path.GetFileName(path)} {problem}.");

    private SafeFileHandle GetHandleForWriting()
    {
        if (!Writable)
        {
            throw new NotSupportedException("The file is open for checking only.");
        }

        return Handle;
    }
}
