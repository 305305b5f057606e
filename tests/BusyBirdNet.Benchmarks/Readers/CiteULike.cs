using System.Globalization;

namespace BusyBirdNet.Benchmarks.Readers;

/// <summary>A paper, and whether the reader saved it.</summary>
internal sealed record Paper(int Number, string[] Words, bool IsSaved);

/// <summary>What one reader has judged, and the papers that are to be ranked from that.</summary>
internal sealed record Trial(List<Paper> History, List<Paper> Unseen);

/// <summary>
/// The CiteULike-t data set of Wang, Chen and Li (IJCAI 2013): the papers that people saved, each as a bag of words.
/// </summary>
internal sealed class CiteULike
{
    public const string FolderVariable = "BUSYBIRD_CITEULIKE";

    private const int MinSaves = 120;
    private const int UnseenSaves = 20;
    private const int SkippedPerSave = 10;
    private const int SimilarUsers = 20;

    private readonly List<int[]> savesByUser;
    private readonly List<string[]> wordsByPaper;
    private readonly ILookup<int, int> usersByPaper;

    public CiteULike(string folder)
    {
        // Each line of these two files starts with the number of its other fields.
        IEnumerable<string[]> ReadRows(string name) =>
            File.ReadLines(Path.Combine(folder, name))
                .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries)[1..]);

        var vocabulary = File.ReadAllLines(Path.Combine(folder, "vocabulary.dat"));
        IEnumerable<string> Repeat(string[] wordAndCount) =>
            Enumerable.Repeat(vocabulary[Parse(wordAndCount[0])], Parse(wordAndCount[1]));

        savesByUser = [.. ReadRows("users.dat").Select(row => Array.ConvertAll(row, Parse))];
        wordsByPaper =
        [
            .. ReadRows("mult.dat").Select(row => row.SelectMany(pair => Repeat(pair.Split(':'))).ToArray()),
        ];
        usersByPaper = savesByUser
            .SelectMany((saves, user) => saves.Select(paper => (Paper: paper, User: user)))
            .ToLookup(save => save.Paper, save => save.User);
    }

    /// <summary>The odd-numbered users are left alone, so that the method is never tuned on them.</summary>
    public IEnumerable<int> Readers =>
        Enumerable.Range(0, savesByUser.Count).Where(user => user % 2 == 0 && savesByUser[user].Length >= MinSaves);

    /// <summary>The unseen papers are the same for any number of stars.</summary>
    public Trial TrialOf(int reader, int stars)
    {
        var random = new Random(reader);
        var saved = savesByUser[reader].Shuffled(random);
        var skipped = SavedBySimilarUsers(reader).Shuffled(random);

        List<Paper> Take(int from, int count)
        {
            var saves = saved.Skip(from).Take(count).Select(paper => new Paper(paper, wordsByPaper[paper], true));
            var others = skipped.Skip(from * SkippedPerSave).Take(count * SkippedPerSave);
            var papers = saves.Concat(others.Select(paper => new Paper(paper, wordsByPaper[paper], false)));
            return [.. papers.Shuffled(random)];
        }

        return new Trial(History: Take(UnseenSaves, stars), Unseen: Take(0, UnseenSaves));
    }

    private static int Parse(string number) => int.Parse(number, CultureInfo.InvariantCulture);

    /// <summary>What the users with the most saves in common saved, and the reader did not.</summary>
    private SortedSet<int> SavedBySimilarUsers(int reader)
    {
        var own = savesByUser[reader].ToHashSet();
        var similar = own.SelectMany(paper => usersByPaper[paper])
            .Where(user => user != reader)
            .CountBy(user => user)
            .OrderByDescending(user => user.Value)
            .ThenBy(user => user.Key);

        var papers = new SortedSet<int>();
        foreach (var (rank, user) in similar.Index())
        {
            if (rank >= SimilarUsers && papers.Count >= MinSaves * SkippedPerSave)
            {
                break;
            }

            papers.UnionWith(savesByUser[user.Key].Where(paper => !own.Contains(paper)));
        }

        return papers;
    }
}

file static class Shuffling
{
    public static T[] Shuffled<T>(this IEnumerable<T> items, Random random)
    {
        var shuffled = items.ToArray();
        random.Shuffle(shuffled);
        return shuffled;
    }
}
