namespace BusyBirdNet.Core.Settings;

public static class Spelling
{
    /// <summary>The known word that <paramref name="word"/> is most likely a slip for, or null.</summary>
    public static string? Nearest(string word, IEnumerable<string> known)
    {
        var plain = word.Replace("_", "", StringComparison.Ordinal).ToUpperInvariant();
        return plain.Length > 60
            ? null
            : known
                .Select(candidate => (Word: candidate, Distance: Distance(plain, candidate.ToUpperInvariant())))
                .Where(candidate =>
                    candidate.Distance <= Math.Max(2, candidate.Word.Length / 3) && candidate.Distance < plain.Length
                )
                .OrderBy(candidate => candidate.Distance)
                .FirstOrDefault()
                .Word;
    }

    private static int Distance(string from, string to)
    {
        var row = Enumerable.Range(0, to.Length + 1).ToArray();
        foreach (var letter in from)
        {
            var diagonal = row[0]++;
            for (var i = 1; i < row.Length; i++)
            {
                (diagonal, row[i]) = (
                    row[i],
                    Math.Min(Math.Min(row[i], row[i - 1]) + 1, diagonal + (letter == to[i - 1] ? 0 : 1))
                );
            }
        }

        return row[^1];
    }
}
