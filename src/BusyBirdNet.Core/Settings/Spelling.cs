namespace BusyBirdNet.Core.Settings;

/// <summary>Finds the word for a "did you mean" hint.</summary>
public static class Spelling
{
    private const int MaxWordLength = 60;

    /// <summary>The known word that <paramref name="word"/> is most likely a misspelling of, or null.</summary>
    public static string? Nearest(string word, IEnumerable<string> known)
    {
        var normalized = word.Replace("_", "", StringComparison.Ordinal).ToUpperInvariant();
        if (normalized.Length > MaxWordLength)
        {
            return null;
        }

        // A candidate must take fewer edits than retyping the whole word would.
        string? nearest = null;
        var distanceToBeat = normalized.Length;
        foreach (var candidate in known)
        {
            var distance = EditDistance(normalized, candidate.ToUpperInvariant());
            var maxDistance = Math.Max(2, candidate.Length / 3);
            if (distance <= maxDistance && distance < distanceToBeat)
            {
                nearest = candidate;
                distanceToBeat = distance;
            }
        }

        return nearest;
    }

    /// <summary>The Levenshtein distance, worked out in a single row of its table.</summary>
    private static int EditDistance(string from, string to)
    {
        var row = Enumerable.Range(0, to.Length + 1).ToArray();
        foreach (var letter in from)
        {
            var diagonal = row[0];
            row[0]++;
            for (var i = 1; i < row.Length; i++)
            {
                var byInsertionOrDeletion = Math.Min(row[i], row[i - 1]) + 1;
                var bySubstitution = diagonal + (letter == to[i - 1] ? 0 : 1);
                diagonal = row[i];
                row[i] = Math.Min(byInsertionOrDeletion, bySubstitution);
            }
        }

        return row[^1];
    }
}
