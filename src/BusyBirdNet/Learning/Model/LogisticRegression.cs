namespace BusyBirdNet.Learning.Model;

/// <param name="Target">1 for interest, 0 for none, and one half for a status that says nothing either way.</param>
/// <param name="Weight">How much an error on it costs, against the penalty on large weights.</param>
internal readonly record struct TrainingRow(SparseVector Vector, float Target, float Weight);

/// <summary>
/// Logistic regression with an L2 penalty, fitted by dual coordinate descent. That method has no step size to tune, and
/// gives each row's own part in the weights.
/// </summary>
internal sealed class LogisticRegression
{
    private const int Passes = 20;

    // The logistic function is nowhere steeper, so a step that assumes this slope never overshoots.
    private const float SteepestSlope = 0.25f;

    public LogisticRegression(IReadOnlyList<TrainingRow> rows, int featureCount)
    {
        Weights = new float[featureCount];
        RowFactors = new float[rows.Count];

        // The bias is the weight of a feature that is 1 in every row.
        var squaredLengths = rows.Select(row => row.Vector.SquaredLength + 1).ToArray();
        var order = Enumerable.Range(0, rows.Count).ToArray();
        var random = new Random(Seed: 1);
        for (var pass = 0; pass < Passes; pass++)
        {
            random.Shuffle(order);
            foreach (var i in order)
            {
                Improve(i, rows[i], squaredLengths[i]);
            }
        }
    }

    /// <summary>The sum of every row's vector times its factor.</summary>
    public float[] Weights { get; }

    public float[] RowFactors { get; }

    public float Bias { get; private set; }

    public static float Probability(float score) => 1 / (1 + MathF.Exp(-score));

    /// <summary>Moves a row's factor towards its best value, which is its weight times its error.</summary>
    private void Improve(int index, TrainingRow row, float squaredLength)
    {
        var error = row.Target - Probability(row.Vector.Dot(Weights) + Bias);
        var gap = (row.Weight * error) - RowFactors[index];
        var step = gap / (1 + (row.Weight * squaredLength * SteepestSlope));
        RowFactors[index] += step;
        row.Vector.AddTo(Weights, step);
        Bias += step;
    }
}
