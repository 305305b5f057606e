using System.Globalization;
using System.Text.RegularExpressions;

namespace BusyBirdNet.Core.Html;

/// <summary>The sizes in which an image is offered: a <c>srcset</c> whose addresses have been checked.</summary>
internal sealed partial class SourceSet
{
    private const int MaxCandidates = 16;

    // Where a lazy attribute is set, srcset holds a placeholder for a script to replace.
    private static readonly string[] Attributes = ["data-srcset", "data-lazy-srcset", "srcset"];

    private readonly List<Candidate> candidates;
    private readonly Tag element;

    private SourceSet(List<Candidate> candidates, Tag element)
    {
        this.candidates = candidates;
        this.element = element;
    }

    public string LargestAddress => Largest.Address;

    private Candidate Largest => candidates.MaxBy(candidate => candidate.Size)!;

    /// <summary>Null if the element offers no usable address.</summary>
    public static SourceSet? Read(Tag element, Func<string?, string?> resolve)
    {
        foreach (var attribute in Attributes)
        {
            if (element[attribute] is not { } written)
            {
                continue;
            }

            var matches = CandidatePattern().Matches(written).Take(MaxCandidates);
            var candidates = matches.Select(match => ReadCandidate(match, resolve)).OfType<Candidate>().ToList();
            if (candidates.Count > 0)
            {
                return new SourceSet(candidates, element);
            }
        }

        return null;
    }

    public void AddTo(Tag copy)
    {
        var entries = candidates.Select(candidate => $"{candidate.Address} {candidate.Descriptor}".TrimEnd());
        copy.AddAttribute("srcset", string.Join(", ", entries));
        if (Largest.Descriptor.EndsWith('w'))
        {
            copy.AddAttribute("sizes", ReadSizes());
        }
    }

    private static Candidate? ReadCandidate(Match match, Func<string?, string?> resolve)
    {
        var address = resolve(match.Groups["address"].Value)?.TrimEnd(',');
        if (address is null)
        {
            return null;
        }

        // A candidate without a size counts as 1x.
        var hasSize = double.TryParse(match.Groups["size"].ValueSpan, CultureInfo.InvariantCulture, out var size);
        return new Candidate(address, match.Groups["descriptor"].Value, hasSize ? size : 1);
    }

    // Without sizes, a browser would stretch the picture to the width of the window.
    private string ReadSizes()
    {
        if (element["sizes"] is { } written && SizesPattern().IsMatch(written) && written.Trim() != "auto")
        {
            return written;
        }

        var width = Images.ReadDimension(element, "width") ?? Largest.Descriptor.TrimEnd('w');
        return $"(max-width: {width}px) 100vw, {width}px";
    }

    // An address may hold commas, so only white space ends it. A comma at its end leaves it without a size.
    [GeneratedRegex(
        @"(?<address>[^\s,](\S*[^\s,])?)(\s+(?<descriptor>(?<size>[0-9]{1,5}(\.[0-9]{1,5})?)[wx]))?",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex CandidatePattern();

    [GeneratedRegex(@"^[a-z0-9 ().,:*/+-]{1,400}\z")]
    private static partial Regex SizesPattern();

    private sealed record Candidate(string Address, string Descriptor, double Size);
}
