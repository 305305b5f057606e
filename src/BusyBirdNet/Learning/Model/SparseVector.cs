namespace BusyBirdNet.Learning.Model;

/// <summary>A status as the model sees it: some of the vocabulary's features, each with a value.</summary>
/// <param name="WordCount">How many of the features are words. They come first, and the labels follow.</param>
internal sealed record SparseVector(int[] Features, float[] Values, int WordCount)
{
    public float SquaredLength => Values.Sum(value => value * value);

    public float Dot(float[] weights) => Dot(weights, Features.Length);

    public float DotWords(float[] weights) => Dot(weights, WordCount);

    /// <summary>Adds the vector, times a factor, to dense weights.</summary>
    public void AddTo(float[] weights, float factor) => AddTo(weights, factor, Features.Length);

    public void AddWordsTo(float[] weights, float factor) => AddTo(weights, factor, WordCount);

    private float Dot(float[] weights, int count)
    {
        var sum = 0f;
        for (var i = 0; i < count; i++)
        {
            sum += weights[Features[i]] * Values[i];
        }

        return sum;
    }

    private void AddTo(float[] weights, float factor, int count)
    {
        for (var i = 0; i < count; i++)
        {
            weights[Features[i]] += factor * Values[i];
        }
    }
}
