using BusyBirdNet.Storage.Files;
using Microsoft.Win32.SafeHandles;

namespace BusyBirdNet.Tests.Faults;

/// <summary>
/// Records every step that changes a file, and can then rebuild the files as a power cut at any moment might have left
/// them. A moment is a number of steps.
/// </summary>
internal sealed class RecordingDisk : Disk
{
    private const int SectorSize = 512;

    // The chance that a write which was not synced is lost or torn: from one in twenty to all of them.
    private static readonly double[] Risks = [0.05, 0.5, 1];

    private readonly Lock stateLock = new();
    private readonly List<Step> steps = [];
    private readonly Dictionary<SafeFileHandle, Inode> filesByHandle = [];
    private readonly Dictionary<string, Inode> filesByPath = [];

    public int Now
    {
        get
        {
            lock (stateLock)
            {
                return steps.Count;
            }
        }
    }

    /// <summary>The moments just before each sync, when most is at stake.</summary>
    public List<int> BeforeSyncs
    {
        get
        {
            lock (stateLock)
            {
                return [.. Enumerable.Range(0, steps.Count).Where(moment => steps[moment] is Synced or FolderSynced)];
            }
        }
    }

    public override SafeFileHandle Open(string path)
    {
        lock (stateLock)
        {
            if (!File.Exists(path))
            {
                filesByPath[path] = new Inode();
                steps.Add(new Named(filesByPath[path], Path.GetFileName(path), FormerName: null));
            }

            var handle = base.Open(path);
            filesByHandle[handle] = filesByPath[path];
            return handle;
        }
    }

    public override void Write(SafeFileHandle file, ReadOnlySpan<byte> bytes, long offset)
    {
        base.Write(file, bytes, offset);
        lock (stateLock)
        {
            steps.Add(new Written(filesByHandle[file], offset, bytes.ToArray()));
        }
    }

    public override void SetLength(SafeFileHandle file, long length)
    {
        base.SetLength(file, length);
        lock (stateLock)
        {
            steps.Add(new Resized(filesByHandle[file], length));
        }
    }

    public override void Sync(SafeFileHandle file)
    {
        lock (stateLock)
        {
            steps.Add(new Synced(filesByHandle[file]));
        }
    }

    public override void SyncFolder(string path)
    {
        lock (stateLock)
        {
            steps.Add(new FolderSynced());
        }
    }

    public override void Replace(string from, string to)
    {
        base.Replace(from, to);
        lock (stateLock)
        {
            filesByPath[to] = filesByPath[from];
            steps.Add(new Named(filesByPath[to], Path.GetFileName(to), Path.GetFileName(from)));
        }
    }

    /// <summary>
    /// Writes the files into the folder. What was synced by that moment is kept. Of the rest, each write is kept,
    /// dropped or torn by sectors, and new names are kept up to some point.
    /// </summary>
    public void CutPower(int moment, string folder, Random random)
    {
        List<Step> past;
        lock (stateLock)
        {
            past = steps[..moment];
        }

        var files = SurvivingNames(past, random);
        var risk = Risks[random.Next(Risks.Length)];
        foreach (var (name, file) in files)
        {
            File.WriteAllBytes(Path.Combine(folder, name), SurvivingContent(file, past, risk, random));
        }
    }

    private static Dictionary<string, Inode> SurvivingNames(List<Step> past, Random random)
    {
        var lastFolderSync = past.FindLastIndex(step => step is FolderSynced);
        var stepsKept = random.Next(2) == 0 ? lastFolderSync : random.Next(lastFolderSync, past.Count) + 1;
        var files = new Dictionary<string, Inode>();
        foreach (var named in past.Take(stepsKept).OfType<Named>())
        {
            if (named.FormerName is not null)
            {
                files.Remove(named.FormerName);
            }

            files[named.Name] = named.File;
        }

        return files;
    }

    private static byte[] SurvivingContent(Inode file, List<Step> past, double risk, Random random)
    {
        using var content = new MemoryStream();
        var lastSync = past.FindLastIndex(step => step is Synced synced && synced.File == file);
        foreach (var (moment, step) in past.Index())
        {
            var isIntact = moment <= lastSync || random.NextDouble() >= risk;
            if (step is Resized resized && resized.File == file && isIntact)
            {
                content.SetLength(resized.Length);
            }
            else if (step is Written written && written.File == file)
            {
                if (isIntact)
                {
                    content.Position = written.Offset;
                    content.Write(written.Bytes);
                }
                else if (random.Next(2) == 0)
                {
                    WriteSomeSectors(content, written, random);
                }
            }
        }

        return content.ToArray();
    }

    private static void WriteSomeSectors(MemoryStream content, Written written, Random random)
    {
        foreach (var (number, sector) in written.Bytes.Chunk(SectorSize).Index())
        {
            if (random.Next(2) == 0)
            {
                content.Position = written.Offset + (number * SectorSize);
                content.Write(sector);
            }
        }
    }

    /// <summary>A file's identity, which stays the same when the file is renamed.</summary>
    private sealed class Inode;

    private abstract record Step;

    private sealed record Named(Inode File, string Name, string? FormerName) : Step;

    private sealed record Written(Inode File, long Offset, byte[] Bytes) : Step;

    private sealed record Resized(Inode File, long Length) : Step;

    private sealed record Synced(Inode File) : Step;

    private sealed record FolderSynced : Step;
}
