using System.Text;
using System.Text.Json;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Exchange;

/// <summary>
/// Cuts a long list of articles or ActivityPub posts into parts. Each part is the whole document with only some of the
/// list's items, so it keeps what the document says of them all.
/// </summary>
internal static class JsonListParts
{
    // A few boosts or likes may come before the first post.
    private const int SampleItems = 1_000;

    /// <summary>Returns null for any other file, which the server then reads or refuses as a whole.</summary>
    public static IEnumerable<FilePart>? Cut(byte[] file, int partBytes)
    {
        var bomLength = file.AsSpan().StartsWith(Encoding.UTF8.Preamble) ? Encoding.UTF8.Preamble.Length : 0;
        var json = file.AsMemory(bomLength);
        try
        {
            var items = FindItems(json.Span);
            var starts = FindPartStarts(json, items, partBytes);
            return starts.Count > 1 ? ToParts(json, items, starts) : null;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    private static List<Range> FindItems(ReadOnlySpan<byte> json)
    {
        var items = new List<Range>();
        var reader = new Utf8JsonReader(json);
        if (!MoveToList(ref reader))
        {
            return items;
        }

        while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
        {
            var start = (int)reader.TokenStartIndex;
            reader.Skip();
            items.Add(start..(int)reader.BytesConsumed);
        }

        // Reading on finds a file that is cut off, or that has a second document.
        while (reader.Read())
        {
            reader.Skip();
        }

        return items;
    }

    private static bool MoveToList(ref Utf8JsonReader reader)
    {
        if (reader.Read() && reader.TokenType == JsonTokenType.StartArray)
        {
            return true;
        }

        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            var namesList = reader.GetString() is "orderedItems" or "items" or "entries";
            reader.Read();
            if (namesList && reader.TokenType == JsonTokenType.StartArray)
            {
                return true;
            }

            reader.Skip();
        }

        return false;
    }

    /// <summary>Each part gets an item that can be imported, as a part without any would be refused.</summary>
    private static List<int> FindPartStarts(Memory<byte> json, List<Range> items, int partBytes)
    {
        bool StandsAlone(Range item) => SavedFile.StandsAlone(JsonElement.Parse(json.Span[item]));

        var first = items.FindIndex(0, Math.Min(items.Count, SampleItems), StandsAlone);
        if (first < 0)
        {
            return [];
        }

        List<int> starts = [0];
        for (var index = first + 1; index < items.Count; index++)
        {
            var bytesWithItem = items[index].End.Value - items[starts[^1]].Start.Value;
            if (bytesWithItem > partBytes && StandsAlone(items[index]))
            {
                starts.Add(index);
            }
        }

        return starts;
    }

    private static IEnumerable<FilePart> ToParts(Memory<byte> json, List<Range> items, List<int> starts)
    {
        var opening = json[..items[0].Start];
        var closing = json[items[^1].End..];
        foreach (var (start, end) in starts.Zip(starts.Skip(1).Append(items.Count)))
        {
            var content = json[items[start].Start..items[end - 1].End];
            byte[] bytes = [.. opening.Span, .. content.Span, .. closing.Span];
            yield return new FilePart(bytes, (double)end / items.Count)
            {
                Place = start == 0 ? null : $"the part that starts at entry {start + 1}",
            };
        }
    }
}
