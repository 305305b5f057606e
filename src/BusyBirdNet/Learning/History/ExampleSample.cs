namespace BusyBirdNet.Learning.History;

/// <param name="Weight">Its strength, faded by its age, and raised for the examples that it stands for.</param>
internal readonly record struct WeightedExample(Example Example, double Weight);

/// <summary>
/// Keeps a fair sample of any number of examples, by priority sampling: an example's priority is its weight divided by
/// a random number, and those of the highest priority stay. So strong and recent ones are the likeliest to.
/// </summary>
internal sealed class ExampleSample(int capacity)
{
    private const double HalfLifeSeconds = 90 * 24 * 3600;

    // Stars that are brought from another reader may be years old, and should still count for something.
    private const double LeastFade = 0.05;

    // A few examples leave a full sample, as by an undo, and it still stands for many more.
    private const double FullShare = 0.95;

    private readonly Dictionary<long, Example> examples = [];

    // Age is counted from here and not from the present, so that a month away forgets nothing.
    private long latestTime;

    /// <summary>The lowest priority in a full sample, or else 0.</summary>
    private double cutoff;

    public IReadOnlyCollection<Example> Examples => examples.Values;

    public Example? Find(long sequence) => examples.GetValueOrDefault(sequence);

    public bool Remove(long sequence) => examples.Remove(sequence);

    /// <summary>Adds the example, even beyond the capacity, until the next <see cref="Thin"/>.</summary>
    public void Add(Example example) => examples[example.Sequence] = example;

    /// <summary>Removes the examples for which there is no room, and returns them.</summary>
    /// <param name="now">A later time is a wrong clock's, and must not make all other examples old.</param>
    public List<Example> Thin(long now)
    {
        var times = examples.Values.Select(example => example.Time);
        latestTime = times.Where(time => time <= now).DefaultIfEmpty(now).Max();

        var excess = examples.Values.OrderBy(PriorityOf).Take(examples.Count - capacity).ToList();
        excess.ForEach(example => examples.Remove(example.Sequence));
        cutoff = examples.Count >= capacity * FullShare ? examples.Values.Min(PriorityOf) : 0;
        return excess;
    }

    public IEnumerable<WeightedExample> Weigh() =>
        examples.Values.Select(example => new WeightedExample(example, Math.Max(WeightOf(example), cutoff)));

    private double PriorityOf(Example example) => WeightOf(example) / SequenceLottery.Draw(example.Sequence);

    private double WeightOf(Example example)
    {
        var age = Math.Max(0, latestTime - example.Time);
        return example.Strength * Math.Max(LeastFade, Math.Pow(0.5, age / HalfLifeSeconds));
    }
}
