using BusyBirdNet.Core.Html;
using BusyBirdNet.Tests.Support;
using Ganss.Xss;

namespace BusyBirdNet.Tests.Core.Html;

/// <summary>Holds our sanitiser to HtmlSanitizer, whose own lists are widened only by what is named here.</summary>
public class IndependentSanitizerTests
{
    private const string MoreTags = "audio video source picture math mi mn mo mtext mrow msup mfrac mtable mtr mtd";
    private const string MoreAttributes = "controls preload poster loading srcset sizes media display id";

    [Fact]
    public void HtmlSanitizer_finds_nothing_to_remove_from_what_ours_lets_through()
    {
        var removed = new List<string>();
        var independent = CreateSanitizer(removed);
        var keptTags = new HashSet<string>();
        foreach (var html in TagSoup.Generate(4000))
        {
            var clean = SafeHtml.Clean(html, TagSoup.Page);
            using var document = independent.SanitizeDom(clean);

            Assert.True(removed.Count == 0, $"{string.Join(", ", removed)} in {clean} from {html}");
            Assert.True(clean == SafeHtml.Clean(clean, null), $"Not settled: {clean} from {html}");
            keptTags.UnionWith(document.All.Select(element => element.LocalName));
        }

        Assert.Superset(MoreTags.Split(' ').ToHashSet(), keptTags);
    }

    [Fact]
    public void HtmlSanitizer_finds_much_to_remove_from_the_same_markup_uncleaned()
    {
        var removed = new List<string>();
        var independent = CreateSanitizer(removed);
        foreach (var html in TagSoup.Generate(200))
        {
            independent.Sanitize(html);
        }

        Assert.Superset(
            new HashSet<string> { "script", "onerror", "href", "src", "srcset", "id" },
            removed.ToHashSet()
        );
    }

    private static HtmlSanitizer CreateSanitizer(List<string> removed)
    {
        var sanitizer = new HtmlSanitizer();
        sanitizer.AllowedTags.UnionWith(MoreTags.Split(' '));
        sanitizer.AllowedAttributes.UnionWith(MoreAttributes.Split(' '));
        sanitizer.AllowedSchemes.UnionWith(["mailto", "magnet"]);
        sanitizer.UriAttributes.Add("poster");
        sanitizer.RemovingTag += (_, removal) => removed.Add(removal.Tag.LocalName);
        sanitizer.RemovingAttribute += (_, removal) =>
        {
            var isBitmap = removal.Attribute.Value.StartsWith("data:image/png;base64,", StringComparison.Ordinal);
            if (!(isBitmap && removal.Tag.LocalName == "img" && removal.Attribute.Name == "src"))
            {
                removed.Add(removal.Attribute.Name);
            }
        };
        sanitizer.PostProcessNode += (_, processed) =>
        {
            if (
                processed.Node is AngleSharp.Dom.IElement { Id: { Length: > 0 } id }
                && !id.StartsWith("bb-note-", StringComparison.Ordinal)
            )
            {
                removed.Add("id");
            }
        };
        return sanitizer;
    }
}
