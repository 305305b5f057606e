using Microsoft.Win32.SafeHandles;

namespace BusyBirdNet.Storage.Files;

/// <summary>
/// A file as LiteDB is given it. Left to itself LiteDB syncs neither a commit nor, on a stream, a checkpoint; here a
/// flush reaches the disk, and so does a cut, so that an old log cannot resurface under a new one.
/// </summary>
internal sealed class SyncedFile : Stream
{
    public const int PageSize = 8192;

    private readonly SafeFileHandle handle;

    public SyncedFile(string path)
    {
        PrivateFiles.Open(path, FileShare.ReadWrite).Dispose();
        handle = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Read);
        SyncedLength = Length;
    }

    /// <summary>False until the file is known to be ours and sound, so that a refused one is left as it was.</summary>
    public bool Writable { get; set; }

    public long SyncedLength { get; private set; }

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => true;

    /// <summary>Whole pages only: LiteDB would cut off a torn last page as it opens the file.</summary>
    public override long Length => RandomAccess.GetLength(handle) / PageSize * PageSize;

    public override long Position { get; set; }

    public override int Read(byte[] buffer, int offset, int count)
    {
        var read = RandomAccess.Read(handle, buffer.AsSpan(offset, count), Position);
        Position += read;
        return read;
    }

    public override void Write(byte[] buffer, int offset, int count)
    {
        RandomAccess.Write(ForWriting(), buffer.AsSpan(offset, count), Position);
        Position += count;
    }

    public override void Flush()
    {
        RandomAccess.FlushToDisk(handle);
        SyncedLength = Length;
    }

    public override void SetLength(long value)
    {
        RandomAccess.SetLength(ForWriting(), value);
        SyncedLength = Math.Min(SyncedLength, value);
        Flush();
    }

    public override long Seek(long offset, SeekOrigin origin) =>
        Position = offset + origin switch { SeekOrigin.Begin => 0, SeekOrigin.Current => Position, _ => Length };

    /// <summary>Closes the file. LiteDB disposes its streams after some faults, and the file has to outlive that.</summary>
    public void Release() => handle.Dispose();

    private SafeFileHandle ForWriting() => Writable ? handle : throw new NotSupportedException("The file is open for checking only.");
}
