using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace BusyBirdNet.Tests.Mutation;

/// <summary>
/// Damages a sample in its bytes, its tokens or, if it is JSON, its values. Equal random numbers do equal damage.
/// </summary>
internal sealed partial class Mutator(Random random)
{
    private const int MaxGrowth = 40_000;

    private const string Tag = @"</?[\w:]+[^<>]{0,80}>";
    private const string Address = """https?://[^\s"'<>]*""";
    private const string CharacterReference = @"&#?\w+;";
    private const string NumberWordOrCharacter = @"[0-9]+|\p{L}+|.";

    private static readonly Encoding[] Encodings =
    [
        Encoding.Unicode,
        Encoding.BigEndianUnicode,
        Encoding.UTF32,
        Encoding.Latin1,
    ];

    // A value that is listed more often is picked more often.
    private static readonly int[] StepCounts = [1, 1, 1, 1, 1, 2, 2, 3, 5];
    private static readonly int[] RepeatCounts = [2, 2, 3, 10, 70, 300, 5000];

    public byte[] Mutate(byte[] sample)
    {
        var steps = Pick(StepCounts);
        for (var step = 0; step < steps; step++)
        {
            sample = MutateOnce(sample);
        }

        return sample;
    }

    /// <summary>Changes a few bytes and moves none, as binary formats need to stay readable.</summary>
    public byte[] Overwrite(byte[] bytes)
    {
        byte[] copy = [.. bytes];
        var changes = random.Next(1, 4);
        for (var change = 0; change < changes && copy.Length > 0; change++)
        {
            var position = random.Next(copy.Length);
            copy[position] = Pick<byte>([0, 1, 0x7F, 0x80, 0xFF, RandomByte(), RandomByte()]);
        }

        return copy;
    }

    /// <summary>Where each value is, nested ones included. Empty unless the bytes are a JSON object or array.</summary>
    private static List<Range> FindJsonValues(byte[] json)
    {
        if (json.Length == 0 || (char)json[0] is not ('{' or '['))
        {
            return [];
        }

        var values = new List<Range>();
        var openStarts = new Stack<int>();
        var reader = new Utf8JsonReader(json, new JsonReaderOptions { AllowMultipleValues = true });
        try
        {
            while (reader.Read())
            {
                var start = (int)reader.TokenStartIndex;
                var end = (int)reader.BytesConsumed;
                switch (reader.TokenType)
                {
                    case JsonTokenType.StartObject or JsonTokenType.StartArray:
                        openStarts.Push(start);
                        break;
                    case JsonTokenType.EndObject or JsonTokenType.EndArray:
                        values.Add(openStarts.Pop()..end);
                        break;
                    case not JsonTokenType.PropertyName:
                        values.Add(start..end);
                        break;
                }
            }

            return values;
        }
        catch (JsonException)
        {
            return [];
        }
    }

    // A serialiser would replace half a surrogate pair, so the string is written here.
    private static string Quote(string text) => $"\"{string.Concat(text.Select(Escape))}\"";

    private static string Escape(char letter)
    {
        var needsEscape = letter is < ' ' or '"' or '\\' || char.IsSurrogate(letter);
        return needsEscape ? $"\\u{(int)letter:x4}" : $"{letter}";
    }

    [GeneratedRegex($"{Tag}|{Address}|{CharacterReference}|{NumberWordOrCharacter}", RegexOptions.Singleline)]
    private static partial Regex CoarseToken();

    [GeneratedRegex(NumberWordOrCharacter, RegexOptions.Singleline)]
    private static partial Regex FineToken();

    private T Pick<T>(IReadOnlyList<T> choices) => choices[random.Next(choices.Count)];

    private byte RandomByte() => (byte)random.Next(256);

    private string Repeat(string text)
    {
        var maxCount = 1 + (MaxGrowth / (text.Length + 1));
        var count = Math.Clamp(Pick(RepeatCounts), 1, maxCount);
        return string.Concat(Enumerable.Repeat(text, count));
    }

    /// <summary>
    /// One time in twelve it damages bytes, and one time tokens. Otherwise it keeps JSON well formed.
    /// </summary>
    private byte[] MutateOnce(byte[] sample)
    {
        var roll = random.Next(12);
        if (roll == 0)
        {
            return MutateBytes(sample);
        }

        var values = roll == 1 ? [] : FindJsonValues(sample);
        if (values.Count > 0)
        {
            return MutateJson(sample, values);
        }

        return Encoding.UTF8.GetBytes(MutateText(Encoding.UTF8.GetString(sample)));
    }

    private byte[] MutateBytes(byte[] bytes)
    {
        var position = random.Next(bytes.Length + 1);
        return random.Next(6) switch
        {
            0 => bytes[..position],
            1 => Reencode(bytes),
            2 => [.. bytes[..position], RandomByte(), .. bytes[position..]],
            3 => RemoveSome(bytes, position),
            _ => Overwrite(bytes),
        };
    }

    private byte[] Reencode(byte[] utf8)
    {
        var encoding = Pick(Encodings);
        var byteOrderMark = random.Next(2) == 0 ? "\uFEFF" : "";
        return encoding.GetBytes(byteOrderMark + Encoding.UTF8.GetString(utf8));
    }

    private byte[] RemoveSome(byte[] bytes, int start)
    {
        var end = Math.Min(bytes.Length, start + random.Next(40));
        return [.. bytes[..start], .. bytes[end..]];
    }

    private string MutateText(string text)
    {
        var tokenizer = random.Next(2) == 0 ? CoarseToken() : FineToken();
        var tokens = tokenizer.Matches(text).Select(match => match.Value).DefaultIfEmpty("").ToList();
        var index = random.Next(tokens.Count);
        var token = tokens[index];
        var excerpt = string.Concat(tokens.Skip(random.Next(tokens.Count)).Take(random.Next(1, 8)));
        var isNumber = token.Length > 0 && char.IsAsciiDigit(token[0]);
        var isAddress = token.Contains("://", StringComparison.Ordinal);
        tokens[index] = random.Next(10) switch
        {
            < 6 when isNumber => Pick(Oddities.Numbers),
            < 6 when isAddress => Pick(Oddities.Addresses),
            0 => "",
            1 => excerpt,
            2 => token + Repeat(excerpt),
            3 => Repeat(token),
            4 => token + Repeat(Pick(Oddities.Pieces)),
            5 or 6 => Pick(Oddities.Pieces),
            _ => token + Pick(Oddities.Pieces),
        };
        return string.Concat(tokens);
    }

    private byte[] MutateJson(byte[] json, List<Range> values)
    {
        var range = Pick(values);
        var old = Encoding.UTF8.GetString(json[range]);
        var isNumber = old[0] == '-' || char.IsAsciiDigit(old[0]);
        var isAddress = old.StartsWith("\"http", StringComparison.Ordinal);

        // A string with half a surrogate pair cannot be deserialised.
        var isReadableString = old[0] == '"' && !old.Contains("\\ud", StringComparison.OrdinalIgnoreCase);
        var isFilledArray = old[0] == '[' && old.Length > 2;
        var isFilledObject = old[0] == '{' && old.Length > 2;
        var replacement = random.Next(10) switch
        {
            < 7 when isNumber => Pick(Oddities.Numbers),
            < 3 when isAddress => Quote(Pick(Oddities.Addresses)),
            < 6 when isReadableString => Quote(MutateText(JsonSerializer.Deserialize<string>(old)!)),
            < 3 when isFilledArray => RepeatItems(old),
            < 3 when isFilledObject => AddMembers(old),
            3 => NestInArrays(old),
            6 => Encoding.UTF8.GetString(json[Pick(values)]),
            7 => Quote(Pick(Pick([Oddities.Pieces, Oddities.Numbers, Oddities.Dates]))),
            _ => Pick(Oddities.Values),
        };
        return [.. json[..range.Start], .. Encoding.UTF8.GetBytes(replacement), .. json[range.End..]];
    }

    private string RepeatItems(string array)
    {
        var items = array[1..^1];
        return $"[{Repeat(items + ",")}{Pick(Oddities.Values)}]";
    }

    /// <summary>Gives the object its members twice, or a copy of itself under a new key.</summary>
    private string AddMembers(string jsonObject)
    {
        var members = jsonObject[1..^1];
        string[] additions =
        [
            members,
            $"{Quote(Pick(Oddities.Pieces))}:{jsonObject}",
            $"\"retweeted_status\":{jsonObject}",
            $"\"quoted_status\":{jsonObject}",
        ];
        return $"{{{members},{Pick(additions)}}}";
    }

    private string NestInArrays(string value)
    {
        var opening = Repeat("[");
        return opening + value + opening.Replace('[', ']');
    }
}
