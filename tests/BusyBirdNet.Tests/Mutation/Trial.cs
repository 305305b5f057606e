using System.Text;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources;
using BusyBirdNet.Tests.Exchange;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Mutation;

/// <summary>
/// Gives a reader mutated samples. It may take them or refuse them, and may do nothing else. <c>BUSYBIRD_LONG=1</c> makes
/// many more cases, also from the corpus; <c>BUSYBIRD_SEED</c> makes others.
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

    public TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(30);

    public Task RunAsync(Func<string, bool> read) =>
        RunAsync(bytes => Task.FromResult(read(Encoding.UTF8.GetString(bytes))));

    /// <param name="read">Whether it took the input. The product's own refusals count as false.</param>
    public async Task RunAsync(Func<byte[], Task<bool>> read)
    {
        foreach (var sample in Samples)
        {
            Assert.True(await read([.. sample]), $"A sample is refused as it is: {Show(sample)}");
        }

        var (count, taken, corpus) = (cases * (LongRun.IsOn ? LongFactor : 1), 0, ReadCorpus());
        var faults = new Dictionary<string, string>();
        for (var number = 0; number < count; number++)
        {
            var random = new Random(unchecked((LongRun.Seed * 1_000_003) + number));
            var from = corpus.Count > 0 && number >= cases && number % 4 == 0 ? corpus : Samples;
            var input = Damage(new Mutator(random), from[random.Next(from.Count)]);
            try
            {
                taken += await Task.Run(() => read([.. input])).WaitAsync(Patience) ? 1 : 0;
            }
            catch (Exception refusal) when (refusal is RefusedException or SourceException)
            {
                // That is an answer.
            }
            catch (Exception fault)
            {
                var place = fault
                    .StackTrace?.Split('\n')
                    .FirstOrDefault(line => line.Contains("BusyBirdNet.", StringComparison.Ordinal))
                    ?.Trim();
                faults.TryAdd(
                    $"{fault.GetType()} {place}",
                    $"BUSYBIRD_SEED={LongRun.Seed}, case {number}: {fault.GetType().Name}: {Excerpt.Line(fault.Message, 300)}\n({place})\nInput: {Show(input)}"
                );
                if (fault is TimeoutException)
                {
                    break;
                }
            }
        }

        LongRun.Say($"{count} cases, {taken} taken");
        Assert.True(faults.Count == 0, string.Join("\n\n", faults.Values));
        Assert.True(
            taken >= count * LeastTaken,
            $"Only {taken} of {count} cases were taken, so little but the first check was tried."
        );
    }

    private static string Show(byte[] input) => Excerpt.Line(Encoding.UTF8.GetString(input), 4000);

    private List<byte[]> ReadCorpus() =>
        LongRun.IsOn && !string.IsNullOrEmpty(Environment.GetEnvironmentVariable("BUSYBIRD_CORPUS"))
            ?
            [
                .. CorpusFolders
                    .SelectMany(Corpus.Files)
                    .Select(File.ReadAllBytes)
                    .Where(file => file.Length <= MaxCorpusBytes),
            ]
            : [];
}
