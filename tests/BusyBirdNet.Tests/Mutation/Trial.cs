using System.Text;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources;
using BusyBirdNet.Tests.Exchange;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Mutation;

/// <summary>
/// Gives a reader mutated samples. The reader may take or refuse each, but must not crash or hang.
/// <c>BUSYBIRD_LONG=1</c> makes many more cases, also from the corpus; <c>BUSYBIRD_SEED</c> makes others.
/// </summary>
/// <param name="cases">How many the usual run makes.</param>
internal sealed class Trial(int cases, params IEnumerable<string> samples)
{
    private const int LongFactor = 50;
    private const int MaxCorpusBytes = 40_000;

    public IReadOnlyList<byte[]> Samples { get; init; } = [.. samples.Select(Encoding.UTF8.GetBytes)];

    /// <summary>Patterns for folders of the corpus.</summary>
    public string[] CorpusFolders { get; init; } = [];

    public Func<Mutator, byte[], byte[]> Damage { get; init; } = (mutator, sample) => mutator.Mutate(sample);

    /// <summary>The share of cases that must be taken.</summary>
    public double LeastTaken { get; init; } = 0.1;

    /// <summary>A case that takes longer than this has hung.</summary>
    public TimeSpan TimeLimit { get; init; } = TimeSpan.FromSeconds(30);

    public Task RunAsync(Func<string, bool> read) =>
        RunAsync(bytes => Task.FromResult(read(Encoding.UTF8.GetString(bytes))));

    /// <param name="read">Whether it took the input. The product's own refusals count as false.</param>
    public async Task RunAsync(Func<byte[], Task<bool>> read)
    {
        foreach (var sample in Samples)
        {
            Assert.True(await read([.. sample]), $"A sample is refused as it is: {Show(sample)}");
        }

        var count = cases * (LongRun.IsOn ? LongFactor : 1);
        var taken = 0;
        var corpus = ReadCorpus();
        var failures = new Dictionary<string, string>();
        for (var number = 0; number < count; number++)
        {
            var input = MakeCase(number, corpus);
            try
            {
                if (await Task.Run(() => read([.. input])).WaitAsync(TimeLimit))
                {
                    taken++;
                }
            }
            catch (Exception refusal) when (refusal is RefusedException or SourceException)
            {
                // A refusal is a proper answer.
            }
            catch (Exception error)
            {
                // Only the first case that throws at each place is reported.
                var frame = FirstOwnFrame(error);
                failures.TryAdd($"{error.GetType()} {frame}", Describe(error, frame, number, input));
                if (error is TimeoutException)
                {
                    break;
                }
            }
        }

        LongRun.Say($"{count} cases, {taken} taken");
        Assert.True(failures.Count == 0, string.Join("\n\n", failures.Values));
        Assert.True(
            taken >= count * LeastTaken,
            $"Only {taken} of {count} cases were taken, so little but the first check was tried."
        );
    }

    private static string Show(byte[] input) => Excerpt.Line(Encoding.UTF8.GetString(input), 4000);

    private static string? FirstOwnFrame(Exception error)
    {
        var frames = error.StackTrace?.Split('\n') ?? [];
        return frames.FirstOrDefault(frame => frame.Contains("BusyBirdNet.", StringComparison.Ordinal))?.Trim();
    }

    private static string Describe(Exception error, string? frame, int number, byte[] input) =>
        $"BUSYBIRD_SEED={LongRun.Seed}, case {number}: {error.GetType().Name}: {Excerpt.Line(error.Message, 300)}\n"
        + $"({frame})\nInput: {Show(input)}";

    /// <summary>
    /// A case depends only on the seed and its number. The long run starts with the usual run's cases.
    /// </summary>
    private byte[] MakeCase(int number, List<byte[]> corpus)
    {
        var random = new Random(unchecked((LongRun.Seed * 1_000_003) + number));
        var useCorpus = corpus.Count > 0 && number >= cases && number % 4 == 0;
        var originals = useCorpus ? corpus : Samples;
        return Damage(new Mutator(random), originals[random.Next(originals.Count)]);
    }

    private List<byte[]> ReadCorpus()
    {
        if (!LongRun.IsOn || string.IsNullOrEmpty(Environment.GetEnvironmentVariable("BUSYBIRD_CORPUS")))
        {
            return [];
        }

        var files = CorpusFolders.SelectMany(Corpus.Files).Select(File.ReadAllBytes);
        return [.. files.Where(file => file.Length <= MaxCorpusBytes)];
    }
}
