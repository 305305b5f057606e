using System.Text;

namespace BusyBirdNet.Storage.Index;

/// <summary>Shares one string among an author's entries. For one thread at a time.</summary>
internal sealed class AuthorNames
{
    private const int Limit = 20_000;

    private readonly HashSet<string> names = new(StringComparer.Ordinal);

    public string Share(ReadOnlySpan<byte> utf8)
    {
        var name = utf8.Length <= 512 ? stackalloc char[utf8.Length] : new char[utf8.Length];
        return Share(name[..Encoding.UTF8.GetChars(utf8, name)]);
    }

    public string Share(ReadOnlySpan<char> name)
    {
        if (names.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out var shared))
        {
            return shared;
        }

        if (names.Count == Limit)
        {
            names.Clear();
        }

        names.Add(shared = name.ToString());
        return shared;
    }
}
