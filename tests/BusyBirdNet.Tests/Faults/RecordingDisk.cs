using BusyBirdNet.Storage.Files;
using Microsoft.Win32.SafeHandles;

namespace BusyBirdNet.Tests.Faults;

/// <summary>Notes all that is done to files, and can then make them as a power cut at any moment might have left them.</summary>
internal sealed class RecordingDisk : Disk
{
    private const int Sector = 512;

    private readonly List<Step> steps = [];
    private readonly Dictionary<SafeFileHandle, object> open = [];
    private readonly Dictionary<string, object> names = [];

    public int Now => Locked(() => steps.Count);

    /// <summary>The moments just before each sync, when most is at stake.</summary>
    public List<int> BeforeSyncs =>
        Locked(() =>
            steps.Index().Where(step => step.Item is Synced or FolderSynced).Select(step => step.Index).ToList()
        );

    public override SafeFileHandle Open(string path) =>
        Locked(() =>
        {
            if (!File.Exists(path))
            {
                steps.Add(new Named(names[path] = new object(), Path.GetFileName(path), null));
            }

            var handle = base.Open(path);
            open[handle] = names[path];
            return handle;
        });

    public override void Write(SafeFileHandle file, ReadOnlySpan<byte> bytes, long offset)
    {
        base.Write(file, bytes, offset);
        var copy = bytes.ToArray();
        Note(() => new Written(open[file], offset, copy));
    }

    public override void SetLength(SafeFileHandle file, long length)
    {
        base.SetLength(file, length);
        Note(() => new Resized(open[file], length));
    }

    public override void Sync(SafeFileHandle file) => Note(() => new Synced(open[file]));

    public override void SyncFolder(string path) => Note(() => new FolderSynced());

    public override void Replace(string from, string to)
    {
        base.Replace(from, to);
        Note(() => new Named(names[to] = names[from], Path.GetFileName(to), Path.GetFileName(from)));
    }

    /// <summary>What was synced by that moment is kept. Of the rest, each write is kept, dropped or torn by sectors, and new names are kept up to some point.</summary>
    public void CutPower(int moment, string folder, Random random)
    {
        var past = Locked(() => steps[..moment]);
        var (lastFolderSync, files) = (
            past.FindLastIndex(step => step is FolderSynced),
            new Dictionary<string, object>()
        );
        var lastNameKept = random.Next(2) == 0 ? lastFolderSync : random.Next(lastFolderSync, moment) + 1;
        foreach (var named in past.Take(lastNameKept).OfType<Named>())
        {
            files.Remove(named.Former ?? "");
            files[named.Name] = named.File;
        }

        // From a cut that spoils one write in twenty to one that spoils them all.
        var risk = ((double[])[0.05, 0.5, 1])[random.Next(3)];
        foreach (var (name, file) in files)
        {
            using var content = new MemoryStream();
            var lastSync = past.FindLastIndex(step => step is Synced synced && synced.File == file);
            foreach (var (at, step) in past.Index())
            {
                var spoiled = at > lastSync && random.NextDouble() < risk;
                if (step is Resized resized && resized.File == file && !spoiled)
                {
                    content.SetLength(resized.Length);
                }
                else if (step is Written written && written.File == file && (!spoiled || random.Next(2) == 0))
                {
                    foreach (
                        var (number, sector) in written
                            .Bytes.Chunk(spoiled ? Sector : written.Bytes.Length)
                            .Index()
                            .Where(_ => !spoiled || random.Next(2) == 0)
                    )
                    {
                        content.Position = written.Offset + (number * Sector);
                        content.Write(sector);
                    }
                }
            }

            File.WriteAllBytes(Path.Combine(folder, name), content.ToArray());
        }
    }

    private void Note(Func<Step> step)
    {
        lock (steps)
        {
            steps.Add(step());
        }
    }

    private T Locked<T>(Func<T> use)
    {
        lock (steps)
        {
            return use();
        }
    }

    private abstract record Step;

    private sealed record Named(object File, string Name, string? Former) : Step;

    private sealed record Written(object File, long Offset, byte[] Bytes) : Step;

    private sealed record Resized(object File, long Length) : Step;

    private sealed record Synced(object File) : Step;

    private sealed record FolderSynced : Step;
}
