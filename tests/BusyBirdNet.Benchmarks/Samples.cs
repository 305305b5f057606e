using System.Text.Json;

namespace BusyBirdNet.Benchmarks;

/// <summary>Made-up statuses of about 400 bytes. Their words are as unevenly common as a language's.</summary>
internal static class Samples
{
    private const int Vocabulary = 50_000;

    private static readonly string[] Words = [.. Enumerable.Range(0, Vocabulary).Select(Word)];

    // Only this differs between runs, so that a peer does not know the ids already.
    private static readonly string Run = $"{Random.Shared.Next(1 << 20):x5}";

    /// <summary>The word of a rank: 1 is in most statuses, and 10,000 in about one in three thousand.</summary>
    public static string Word(int rank) =>
        string.Concat(
            $"{(rank * 7919L) % 1_000_003:x}".Select(digit => "aeioukstnrlmpdgv"[Convert.ToInt32($"{digit}", 16)])
        );

    public static string Id(int number) => $"https://example.com/{Run}/{number}";

    /// <summary>A status close to this one that <c>min_level=1</c> shows.</summary>
    public static int HighLevelNear(int number) => number | 2;

    public static byte[] Batch(IEnumerable<int> numbers) => JsonSerializer.SerializeToUtf8Bytes(numbers.Select(Status));

    public static byte[] One(int number) => JsonSerializer.SerializeToUtf8Bytes(Status(number));

    private static object Status(int number)
    {
        var random = new Random(number);
        var words = Enumerable.Range(0, 38).Select(_ => Words[(int)Math.Pow(Vocabulary, random.NextDouble())]);
        return new
        {
            id = Id(number),
            created_at = DateTime
                .UnixEpoch.AddSeconds(1_700_000_000 + (number * 3) - random.Next(500))
                .ToString("ddd MMM dd HH:mm:ss +0000 yyyy", System.Globalization.CultureInfo.InvariantCulture),
            text = $"{string.Join(' ', words)} #{Words[random.Next(1, 500)]} https://site{random.Next(300)}.example/{number}",
            user = new { screen_name = $"user{random.Next(500)}" },
            busybird = new { level = (number % 4) - 1 },
        };
    }
}
