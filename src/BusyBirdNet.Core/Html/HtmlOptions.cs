namespace BusyBirdNet.Core.Html;

/// <summary>How <see cref="SafeHtml"/> treats one piece of markup.</summary>
/// <param name="BaseAddress">What relative addresses are resolved against; without it they are dropped.</param>
public sealed record HtmlOptions(Uri? BaseAddress)
{
    public const int DefaultMaxLength = 1_200_000;

    /// <summary>About how many characters the result may have. The rest is cut off.</summary>
    public int MaxLength { get; init; } = DefaultMaxLength;

    /// <summary>Goes into the ids of footnotes, to keep them apart from those of other articles on a page.</summary>
    public string? IdScope { get; init; }

    /// <summary>Elements of this class are left out with their content.</summary>
    public string? OmittedClass { get; init; }
}
