using System.Text.RegularExpressions;

namespace BusyBirdNet.Core.Html;

/// <summary>Writes a picture's title under it. A comic keeps its joke there, and a touch screen cannot hover.</summary>
internal static partial class Captions
{
    private const int MaxCaptions = 100;
    private const int MaxLength = 5_000;

    /// <param name="pictures">The images under the root that are more than decoration.</param>
    public static void Add(Tag root, IEnumerable<Tag> pictures)
    {
        string? articleText = null;
        foreach (var picture in pictures.Where(HasCaption).Take(MaxCaptions))
        {
            // A title that the article spells out is not repeated. So cleaning twice adds no second caption.
            var title = picture["title"]!.Trim();
            articleText ??= root.AllText();
            if (!articleText.Contains(title, StringComparison.Ordinal))
            {
                InsertAfter(OutermostWrapper(picture), title);
            }
        }
    }

    // Editors fill the title with the file's name, which says nothing.
    private static bool HasCaption(Tag picture)
    {
        var title = picture["title"]?.Trim();
        if (title is null || title.Length > MaxLength || !Prose().IsMatch(title))
        {
            return false;
        }

        var address = picture["src"]!;
        var fileName = EmbeddedImages.IsEmbedded(address)
            ? ""
            : Path.GetFileNameWithoutExtension(address.Split('?')[0]);
        return !LettersOf(title).SequenceEqual(LettersOf(fileName)) || !title.Any(char.IsDigit);
    }

    private static IEnumerable<char> LettersOf(string text) => text.ToUpperInvariant().Where(char.IsLetterOrDigit);

    private static Tag OutermostWrapper(Tag picture)
    {
        var wrapper = picture;
        while (wrapper.Parent!.Name is "a" or "picture")
        {
            wrapper = wrapper.Parent;
        }

        return wrapper;
    }

    private static void InsertAfter(Tag sibling, string title)
    {
        var caption = new Tag("small", sibling.Parent);
        caption.AddText(title);
        var siblings = sibling.Parent!.Children;
        siblings.Insert(siblings.IndexOf(sibling) + 1, caption);
    }

    // Several words, a script without spaces, or the end of a sentence.
    [GeneratedRegex(@"\S\s+\S|[\u0E00-\u0EFF\u3040-\uD7AF]|[.!?…]$")]
    private static partial Regex Prose();
}
