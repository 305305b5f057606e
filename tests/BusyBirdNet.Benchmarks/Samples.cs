using System.Globalization;
using System.Text.Json;

namespace BusyBirdNet.Benchmarks;

/// <summary>Made-up statuses of about 400 bytes. Their words are as unevenly common as a language's.</summary>
internal static class Samples
{
    private const int Vocabulary = 50_000;

    // One for each hexadecimal digit.
    private const string Letters = "aeioukstnrlmpdgv";

    private static readonly string[] Words = [.. Enumerable.Range(0, Vocabulary).Select(Word)];

    // Only this differs between runs, so that a peer does not know the ids already.
    private static readonly string Run = $"{Random.Shared.Next(1 << 20):x5}";

    /// <summary>The word of a rank: 1 is in most statuses, and 10,000 in about one in three thousand.</summary>
    public static string Word(int rank)
    {
        // The primes scatter neighbouring ranks, so that their words do not look alike.
        var digits = $"{(rank * 7919L) % 1_000_003:x}";
        return string.Concat(digits.Select(digit => Letters[Convert.ToInt32($"{digit}", 16)]));
    }

    /// <summary>As in a language, a few words are in every text and most are rare.</summary>
    public static int RandomRank(Random random) => (int)Math.Pow(Vocabulary, random.NextDouble());

    public static string Id(int number) => $"https://example.com/{Run}/{number}";

    /// <summary>A status close to this one that <c>min_level=1</c> shows.</summary>
    public static int HighLevelNear(int number) => number | 2;

    /// <summary>A status is dated at this Unix time, or up to 500 seconds earlier.</summary>
    public static long LatestDate(int number) => 1_700_000_000 + (number * 3);

    /// <param name="sourceIds">Sources that take turns to be named in the statuses.</param>
    public static byte[] Batch(IEnumerable<int> numbers, IReadOnlyList<string>? sourceIds = null)
    {
        var statuses = numbers.Select(number => Status(number, sourceIds?[number % sourceIds.Count]));
        return JsonSerializer.SerializeToUtf8Bytes(statuses);
    }

    public static byte[] One(int number) => JsonSerializer.SerializeToUtf8Bytes(Status(number, sourceId: null));

    private static object Status(int number, string? sourceId)
    {
        var random = new Random(number);
        var createdAt = DateTime.UnixEpoch.AddSeconds(LatestDate(number) - random.Next(500));
        var words = string.Join(' ', Enumerable.Range(0, 38).Select(_ => Words[RandomRank(random)]));
        var tag = Words[random.Next(1, 500)];
        var link = $"https://site{random.Next(300)}.example/{number}";
        var level = (number % 4) - 1;
        object busybird = sourceId is null ? new { level } : new { level, source = new { id = sourceId } };
        return new
        {
            id = Id(number),
            created_at = createdAt.ToString("ddd MMM dd HH:mm:ss +0000 yyyy", CultureInfo.InvariantCulture),
            text = $"{words} #{tag} {link}",
            user = new { screen_name = $"user{random.Next(500)}" },
            busybird,
        };
    }
}
