using System.Text.Json;

namespace BusyBirdNet.Benchmarks;

/// <summary>Made-up statuses of about 450 bytes, the same in every run. Their words are as unevenly common as a language's.</summary>
internal static class Samples
{
    private const int Vocabulary = 50_000;

    /// <summary>The word of a rank: 1 is in most statuses, and 10,000 in about one in three thousand.</summary>
    public static string Word(int rank) => string.Concat($"{(rank * 7919L) % 1_000_003:x}".Select(digit => "aeioukstnrlmpdgv"[Convert.ToInt32($"{digit}", 16)]));

    public static string Id(int number) => $"https://example.com/statuses/{number}";

    public static byte[] Batch(int first, int count) => JsonSerializer.SerializeToUtf8Bytes(Enumerable.Range(first, count).Select(number =>
    {
        var random = new Random(number);
        var words = Enumerable.Range(0, 40).Select(_ => Word((int)Math.Pow(Vocabulary, random.NextDouble())));
        return new
        {
            id = Id(number),
            created_at = 1_700_000_000 + (number * 3) - random.Next(500),
            text = $"{string.Join(' ', words)} #{Word(random.Next(1, 500))} https://site{random.Next(300)}.example/{number}",
            user = new { screen_name = $"user{random.Next(500)}" },
            busybird = new { level = (number % 4) - 1 },
        };
    }));
}
