using System.Text;
using System.Xml;
using System.Xml.Linq;

namespace BusyBirdNet.Text;

/// <summary>Helps to write XML documents: feeds and OPML.</summary>
internal static class XmlText
{
    private static readonly XmlWriterSettings WriterSettings = new()
    {
        Encoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
        Indent = true,
        NewLineChars = "\n",
    };

    /// <summary>Removes the characters that XML forbids, and those that a terminal would obey.</summary>
    public static string Clean(string text)
    {
        var clean = new StringBuilder(text.Length);
        foreach (var rune in text.EnumerateRunes())
        {
            if (IsAllowed(rune))
            {
                clean.Append(rune.ToString());
            }
        }

        return clean.ToString();
    }

    public static byte[] ToUtf8(this XElement root)
    {
        using var bytes = new MemoryStream();
        using (var writer = XmlWriter.Create(bytes, WriterSettings))
        {
            root.Save(writer);
        }

        bytes.WriteByte((byte)'\n');
        return bytes.ToArray();
    }

    private static bool IsAllowed(Rune rune) =>
        rune.Value switch
        {
            '\t' or '\n' => true,
            0xFFFE or 0xFFFF => false,
            _ => !Rune.IsControl(rune),
        };
}
