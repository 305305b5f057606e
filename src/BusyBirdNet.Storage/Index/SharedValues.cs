using System.Text;
using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Storage.Index;

/// <summary>Lets entries share one copy of an author or a ruling. For one thread at a time.</summary>
internal sealed class SharedValues
{
    private const int Limit = 20_000;

    private readonly HashSet<string> names = new(StringComparer.Ordinal);
    private readonly HashSet<Ruling> rulings = [];

    public Ruling? Share(Ruling? ruling)
    {
        if (rulings.Count == Limit)
        {
            rulings.Clear();
        }

        return ruling is null || rulings.Add(ruling) ? ruling : rulings.TryGetValue(ruling, out var shared) ? shared : ruling;
    }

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
