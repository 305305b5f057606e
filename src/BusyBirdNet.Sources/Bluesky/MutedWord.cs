using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Bluesky;

/// <summary>A word, phrase or tag that the account has muted.</summary>
/// <param name="Value">In lower case.</param>
/// <param name="AppliesToText">False if it is muted only as a tag.</param>
/// <param name="SparesFollowed">Those whom the account follows may still use it.</param>
internal sealed partial record MutedWord(string Value, bool AppliesToText, bool SparesFollowed)
{
    // Spaces do not divide these languages into words.
    private static readonly string[] UnspacedLanguages = ["ja", "zh", "ko", "th", "vi"];

    /// <summary>Null if the item is empty or has expired.</summary>
    public static MutedWord? Read(JsonElement item, DateTimeOffset now)
    {
        var value = item.Text("value");
        if (string.IsNullOrWhiteSpace(value) || item.Time("expiresAt") < now)
        {
            return null;
        }

        var appliesToText = item.Items("targets").Any(target => target.Text() == "content");
        return new MutedWord(value.ToLowerInvariant(), appliesToText, item.Text("actorTarget") == "exclude-following");
    }

    public bool IsTag(string? tag) => Value.Equals(tag, StringComparison.OrdinalIgnoreCase);

    /// <param name="text">In lower case.</param>
    public bool OccursIn(string text, string? language)
    {
        if (!AppliesToText)
        {
            return false;
        }

        var isPhrase = Value.Any(character => char.IsWhiteSpace(character) || char.IsPunctuation(character));
        var isOneCharacter = Value.EnumerateRunes().Count() == 1;
        if (isPhrase || isOneCharacter || UnspacedLanguages.Contains(language?.Split('-')[0]))
        {
            return text.Contains(Value, StringComparison.Ordinal);
        }

        return text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries).Any(IsSpelledBy);
    }

    /// <summary>Punctuation hides no word: "cat" is in "cat's" and "c.a.t". A slash does, as in an address.</summary>
    private bool IsSpelledBy(string word)
    {
        if (word.Length < Value.Length)
        {
            return false;
        }

        var parts = Array.FindAll(Punctuation().Split(word), part => part.Length > 0);
        if (parts.Length > 1 && word.Contains('/'))
        {
            return false;
        }

        return parts.Contains(Value) || string.Concat(parts) == Value;
    }

    [GeneratedRegex(@"\p{P}+")]
    private static partial Regex Punctuation();
}
