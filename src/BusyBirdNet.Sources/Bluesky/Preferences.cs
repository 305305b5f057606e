using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Bluesky;

/// <summary>What an account has chosen not to see. Bluesky stores this, and leaves it to clients to apply.</summary>
internal sealed class Preferences
{
    // Bluesky's own moderation, which every account has. With "redact", the server removes what it has taken down.
    private const string DefaultLabeler = "did:plc:ar7c4by46qjdydhdevvrndac;redact";
    private const int MaxLabelers = 19;

    private readonly Dictionary<(string? Labeler, string? Label), string?> labelSettings = [];

    /// <param name="reply">That of <c>app.bsky.actor.getPreferences</c>.</param>
    public Preferences(JsonElement reply, DateTimeOffset now)
    {
        var byType = reply.Items("preferences").ToLookup(preference => preference.Text("$type")?.Split('#')[^1]);
        IEnumerable<JsonElement> ItemsOf(string type, string name) => byType[type].LastOrDefault().Items(name);

        MutedWords =
        [
            .. ItemsOf("mutedWordsPref", "items").Select(item => MutedWord.Read(item, now)).OfType<MutedWord>(),
        ];
        HiddenPosts = ItemsOf("hiddenPostsPref", "items").Select(uri => uri.Text()).OfType<string>().ToHashSet();
        HidesAdultContent = byType["adultContentPref"].Any(preference => !preference.Flag("enabled"));

        var labelers = ItemsOf("labelersPref", "labelers")
            .Select(labeler => labeler.Text("did"))
            .Where(Did.IsValid)
            .ToList();
        LabelersHeader =
            labelers.Count == 0 ? null : string.Join(", ", labelers.Take(MaxLabelers).Prepend(DefaultLabeler));

        foreach (var preference in byType["contentLabelPref"])
        {
            labelSettings[(preference.Text("labelerDid"), preference.Text("label"))] = preference.Text("visibility");
        }
    }

    public static Preferences None { get; } = new(default, default);

    public IReadOnlyList<MutedWord> MutedWords { get; }

    public IReadOnlySet<string> HiddenPosts { get; }

    public bool HidesAdultContent { get; }

    /// <summary>Asks for the labels of the account's labelers. Null if it has subscribed to none.</summary>
    public string? LabelersHeader { get; }

    /// <summary>"hide", "warn", "ignore" or "show". Null if the account has not said.</summary>
    public string? SettingFor(string? labeler, string label) =>
        labelSettings.GetValueOrDefault((labeler, label))
        ?? labelSettings.GetValueOrDefault((null, label))
        ?? labelSettings.GetValueOrDefault((null, FormerNameOf(label)));

    private static string FormerNameOf(string label) =>
        label switch
        {
            "porn" => "nsfw",
            "sexual" => "suggestive",
            "graphic-media" => "gore",
            _ => label,
        };
}
