using System.Text;
using BusyBirdNet.Storage.Files;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Faults;

/// <summary>Changes bytes of a data file behind the store's back.</summary>
internal static class BitRot
{
    public static void Replace(ScratchFolder folder, string text, string garbled)
    {
        var path = folder.File(Database.FileName);
        var position = File.ReadAllBytes(path).AsSpan().IndexOf(Encoding.UTF8.GetBytes(text));
        using var file = File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        RandomAccess.Write(file, Encoding.UTF8.GetBytes(garbled), position);
    }
}
