using System.Runtime.Versioning;
using System.Text;

namespace BusyBirdNet.Tests.Sources.Mail;

/// <summary>A folder of <see cref="Dovecot"/>'s, changed on the disk as a delivery agent would.</summary>
[UnsupportedOSPlatform("windows")]
internal sealed class Maildir
{
    private const UnixFileMode ForEveryone = (UnixFileMode)0b111_111_111;

    private readonly string path;
    private int delivered;

    public Maildir(string path)
    {
        this.path = path;
        CreateShared(path);
        CreateShared(Path.Combine(path, "new"));
        CreateShared(Path.Combine(path, "cur"));
        CreateShared(Path.Combine(path, "tmp"));
    }

    /// <summary>A message's folder and name hold its flags.</summary>
    public string[] Files => [.. Directory.GetFiles(path, "*.test*", SearchOption.AllDirectories).Order()];

    public static void CreateShared(string path) => Directory.CreateDirectory(path).UnixFileMode = ForEveryone;

    public static string Letter(string subject, string body = "Hello.") =>
        $"From: Owl Post <owl@example.org>\nSubject: {subject}\nDate: Mon, 4 May 2026 08:00:00 +0200\n"
        + $"Message-ID: <{subject}@example.org>\n\n{body}\n";

    /// <summary>Returns the message's file.</summary>
    public string Deliver(string message)
    {
        var bytes = Encoding.UTF8.GetBytes(message.ReplaceLineEndings("\r\n"));
        var file = NextFile(bytes.Length);
        File.WriteAllBytes(file, bytes);
        File.SetUnixFileMode(file, ForEveryone);
        return file;
    }

    public void DeliverLetters(int from, int count)
    {
        foreach (var number in Enumerable.Range(from, count))
        {
            Deliver(Letter($"n{number}"));
        }
    }

    /// <summary>Gives the folder a new UIDVALIDITY, and its messages UIDs in the opposite order.</summary>
    public void Renumber()
    {
        foreach (var file in Files.Reverse())
        {
            File.Move(file, NextFile(new FileInfo(file).Length));
        }

        File.Delete(Path.Combine(path, "dovecot-uidlist"));
    }

    // With its sizes in its name, a message can be listed without being opened.
    private string NextFile(long size)
    {
        delivered++;
        return Path.Combine(path, "new", $"{1_700_000_000 + delivered}.test,S={size},W={size}");
    }
}
