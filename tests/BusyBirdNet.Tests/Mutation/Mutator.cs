using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace BusyBirdNet.Tests.Mutation;

/// <summary>Damages a sample in its bytes, its tokens or, if it is JSON, its values. Equal random numbers do equal damage.</summary>
internal sealed partial class Mutator(Random random)
{
    private const int MaxGrowth = 40_000;

    private static readonly Encoding[] Encodings =
    [
        Encoding.Unicode,
        Encoding.BigEndianUnicode,
        Encoding.UTF32,
        Encoding.Latin1,
    ];

    public byte[] Mutate(byte[] sample)
    {
        for (var steps = Any([1, 1, 1, 1, 1, 2, 2, 3, 5]); steps > 0; steps--)
        {
            sample = random.Next(12) switch
            {
                0 => InBytes(sample),
                > 1 when Values(sample) is [_, ..] values => InJson(sample, values),
                _ => Encoding.UTF8.GetBytes(InText(Encoding.UTF8.GetString(sample))),
            };
        }

        return sample;
    }

    /// <summary>Where the values are; none if it is not JSON.</summary>
    private static List<Range> Values(byte[] json)
    {
        var (values, open) = (new List<Range>(), new Stack<int>());
        var reader = new Utf8JsonReader(json, new JsonReaderOptions { AllowMultipleValues = true });
        try
        {
            while (json is [(byte)'{' or (byte)'[', ..] && reader.Read())
            {
                var start = (int)reader.TokenStartIndex;
                if (reader.TokenType is JsonTokenType.StartObject or JsonTokenType.StartArray)
                {
                    open.Push(start);
                }
                else if (reader.TokenType != JsonTokenType.PropertyName)
                {
                    values.Add(
                        (
                            reader.TokenType is JsonTokenType.EndObject or JsonTokenType.EndArray ? open.Pop() : start
                        )..(int)reader.BytesConsumed
                    );
                }
            }

            return values;
        }
        catch (JsonException)
        {
            return [];
        }
    }

    // By hand, as a serialiser would mend half a surrogate pair.
    private static string Quoted(string text) =>
        $"\"{string.Concat(text.Select(letter => letter is < ' ' or '"' or '\\' || char.IsSurrogate(letter) ? $"\\u{(int)letter:x4}" : $"{letter}"))}\"";

    [GeneratedRegex("""</?[\w:]+[^<>]{0,80}>|https?://[^\s"'<>]*|&#?\w+;|[0-9]+|\p{L}+|.""", RegexOptions.Singleline)]
    private static partial Regex CoarseToken();

    [GeneratedRegex(@"[0-9]+|\p{L}+|.", RegexOptions.Singleline)]
    private static partial Regex FineToken();

    private T Any<T>(IReadOnlyList<T> choices) => choices[random.Next(choices.Count)];

    private string Repeated(string text) =>
        string.Concat(
            Enumerable.Repeat(
                text,
                Math.Clamp(Any([2, 2, 3, 10, 70, 300, 5000]), 1, 1 + (MaxGrowth / (text.Length + 1)))
            )
        );

    private byte[] InBytes(byte[] bytes)
    {
        var at = random.Next(bytes.Length + 1);
        return random.Next(6) switch
        {
            0 => bytes[..at],
            1 => [.. Any(Encodings).GetBytes((random.Next(2) == 0 ? "\uFEFF" : "") + Encoding.UTF8.GetString(bytes))],
            2 => [.. bytes[..at], (byte)random.Next(256), .. bytes[at..]],
            3 => [.. bytes[..at], .. bytes[Math.Min(bytes.Length, at + random.Next(40))..]],
            _ => Overwrite(bytes),
        };
    }

    /// <summary>Changes a few bytes and moves none, as binary formats need to stay readable.</summary>
    public byte[] Overwrite(byte[] bytes)
    {
        bytes = [.. bytes];
        for (var count = random.Next(1, 4); count > 0 && bytes.Length > 0; count--)
        {
            bytes[random.Next(bytes.Length)] = Any<byte>([
                0,
                1,
                0x7F,
                0x80,
                0xFF,
                (byte)random.Next(256),
                (byte)random.Next(256),
            ]);
        }

        return bytes;
    }

    private string InText(string text)
    {
        var tokens = (random.Next(2) == 0 ? CoarseToken() : FineToken())
            .Matches(text)
            .Select(match => match.Value)
            .DefaultIfEmpty("")
            .ToList();
        var at = random.Next(tokens.Count);
        var stretch = string.Concat(tokens.Skip(random.Next(tokens.Count)).Take(random.Next(1, 8)));
        tokens[at] = random.Next(10) switch
        {
            < 6 when tokens[at] is [>= '0' and <= '9', ..] => Any(Oddities.Numbers),
            < 6 when tokens[at].Contains("://", StringComparison.Ordinal) => Any(Oddities.Addresses),
            0 => "",
            1 => stretch,
            2 => tokens[at] + Repeated(stretch),
            3 => Repeated(tokens[at]),
            4 => tokens[at] + Repeated(Any(Oddities.Pieces)),
            5 or 6 => Any(Oddities.Pieces),
            _ => tokens[at] + Any(Oddities.Pieces),
        };
        return string.Concat(tokens);
    }

    private byte[] InJson(byte[] json, List<Range> values)
    {
        var place = Any(values);
        var old = Encoding.UTF8.GetString(json[place]);
        var value = random.Next(10) switch
        {
            < 7 when old[0] is '-' or (>= '0' and <= '9') => Any(Oddities.Numbers),
            < 3 when old.StartsWith("\"http", StringComparison.Ordinal) => Quoted(Any(Oddities.Addresses)),
            < 6 when old[0] == '"' && !old.Contains("\\ud", StringComparison.OrdinalIgnoreCase) => Quoted(
                InText(JsonSerializer.Deserialize<string>(old)!)
            ),
            < 3 when old is ['[', _, _, ..] => $"[{Repeated(old[1..^1] + ",")}{Any(Oddities.Values)}]",
            < 3 when old is ['{', _, _, ..] =>
                $"{old[..^1]},{Any([old[1..^1], $"{Quoted(Any(Oddities.Pieces))}:{old}", $"\"retweeted_status\":{old}", $"\"quoted_status\":{old}"])}}}",
            3 => Repeated("[") is var nest ? nest + old + nest.Replace('[', ']') : old,
            6 => Encoding.UTF8.GetString(json[Any(values)]),
            7 => Quoted(Any(Any([Oddities.Pieces, Oddities.Numbers, Oddities.Dates]))),
            _ => Any(Oddities.Values),
        };
        return [.. json[..place.Start], .. Encoding.UTF8.GetBytes(value), .. json[place.End..]];
    }
}
