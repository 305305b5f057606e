using System.Text;
using System.Xml;
using System.Xml.Linq;

namespace BusyBirdNet.Text;

internal static class XmlText
{
    /// <summary>Without the characters that XML forbids, and those that a terminal would obey.</summary>
    public static string Clean(string text)
    {
        var clean = new StringBuilder(text.Length);
        foreach (
            var rune in text.EnumerateRunes()
                .Where(rune => rune.Value is '\t' or '\n' || !(Rune.IsControl(rune) || rune.Value is 0xFFFE or 0xFFFF))
        )
        {
            clean.Append(rune.ToString());
        }

        return clean.ToString();
    }

    public static byte[] ToUtf8(this XElement root)
    {
        using var bytes = new MemoryStream();
        using (
            var writer = XmlWriter.Create(
                bytes,
                new XmlWriterSettings
                {
                    Encoding = new UTF8Encoding(false),
                    Indent = true,
                    NewLineChars = "\n",
                }
            )
        )
        {
            root.Save(writer);
        }

        bytes.WriteByte((byte)'\n');
        return bytes.ToArray();
    }
}
