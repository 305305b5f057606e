using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Bluesky;

/// <summary>What is to be done with a post.</summary>
internal readonly record struct Verdict(bool IsLeftOut, string? Warning, bool FoldsMedia)
{
    /// <summary>The warning is from a labeler that the reader chose, and is not for passing on to others.</summary>
    public bool HasOwnWarning => Warning is not (null or LabelDefinition.GeneralWarning);
}

/// <summary>Judges posts by their labels and by the account's own filters.</summary>
/// <param name="accountDid">Null without a login.</param>
internal sealed class Moderation(Preferences preferences, string? accountDid)
{
    private const int MaxLabelersAtOnce = 25;

    private readonly Dictionary<(string? Labeler, string? Label), LabelDefinition> definitions = [];
    private readonly HashSet<string> askedLabelers = [];

    /// <summary>Someone whose posts were asked for by name, and so are wanted even if muted.</summary>
    public string? WantedAuthor { get; set; }

    /// <summary>Reads the account's filters, and has the client ask for its labelers' labels from now on.</summary>
    public static async Task<Moderation> LoadAsync(
        BlueskyClient client,
        DateTimeOffset now,
        CancellationToken cancellation
    )
    {
        if (!client.HasLogin)
        {
            return new Moderation(Preferences.None, accountDid: null);
        }

        var session = await client.GetSessionAsync(cancellation);
        var reply = await GetIfOfferedAsync(client, "app.bsky.actor.getPreferences", [], cancellation);
        var preferences = new Preferences(reply, now);
        client.Labelers = preferences.LabelersHeader;
        return new Moderation(preferences, session.Did);
    }

    /// <summary>Asks what the labels on these posts mean, where that is not known yet.</summary>
    public async Task LearnLabelsAsync(
        BlueskyClient client,
        IEnumerable<JsonElement> items,
        CancellationToken cancellation
    )
    {
        if (accountDid is null)
        {
            return;
        }

        var labelers = items.Select(PostViews.Of).SelectMany(CustomLabelersOf).Except(askedLabelers).ToList();
        askedLabelers.UnionWith(labelers);
        foreach (var batch in labelers.Chunk(MaxLabelersAtOnce))
        {
            (string, string?)[] query = [.. batch.Select(did => ("dids", (string?)did)), ("detailed", "true")];
            var reply = await GetIfOfferedAsync(client, "app.bsky.labeler.getServices", query, cancellation);
            foreach (var labeler in reply.Items("views"))
            {
                AddDefinitionsOf(labeler);
            }
        }
    }

    /// <summary>Judges a post by itself, whatever it quotes.</summary>
    public Verdict Judge(JsonElement view)
    {
        var verdict = JudgeLabels(view);
        var isFiltered = !IsOwn(view) && (IsSilenced(view.Field("author")) || HasMutedWord(view));
        var isHidden = preferences.HiddenPosts.Contains(view.Text("uri") ?? "");
        return verdict with { IsLeftOut = verdict.IsLeftOut || isFiltered || isHidden };
    }

    /// <summary>Bluesky also keeps a post out of feeds for whoever reposted it, and for what it quotes.</summary>
    public bool KeepsOutOfFeeds(JsonElement item)
    {
        var view = PostViews.Of(item);
        var quotesFiltered = accountDid is not null && PostViews.QuoteIn(view) is { } quote && Judge(quote).IsLeftOut;
        return IsSilenced(item.Field("reason").Field("by")) || (quotesFiltered && !IsOwn(view));
    }

    // Any other failure ends the poll, as what is stored unfiltered would stay.
    private static async Task<JsonElement> GetIfOfferedAsync(
        BlueskyClient client,
        string method,
        (string Name, string? Value)[] query,
        CancellationToken cancellation
    )
    {
        try
        {
            return await client.GetAsync(method, query, cancellation);
        }
        catch (SourceException error) when (error.Status is 400 or 404 or 501 && !error.NeedsLogin)
        {
            return default;
        }
    }

    private static IEnumerable<string> CustomLabelersOf(JsonElement view)
    {
        JsonElement[] posts = [view, PostViews.QuoteIn(view) ?? default];
        var custom = posts
            .SelectMany(Label.AllOn)
            .Where(label => !label.Value.StartsWith('!') && LabelDefinition.FindGlobal(label.Value) is null);
        return custom.Select(label => label.Labeler).Where(Did.IsValid).OfType<string>();
    }

    private void AddDefinitionsOf(JsonElement labeler)
    {
        var did = labeler.Field("creator").Text("did");
        foreach (var definition in labeler.Field("policies").Items("labelValueDefinitions"))
        {
            definitions[(did, definition.Text("identifier"))] = LabelDefinition.Read(definition);
        }
    }

    private bool IsOwn(JsonElement view) => accountDid is not null && view.Field("author").Text("did") == accountDid;

    private bool IsSilenced(JsonElement actor)
    {
        var viewer = actor.Field("viewer");
        var isMuted = viewer.Flag("muted") && actor.Text("did") != WantedAuthor;
        var isBlocked = viewer.Text("blocking") is not null || viewer.Flag("blockedBy");
        return accountDid is not null && (isMuted || isBlocked);
    }

    private bool HasMutedWord(JsonElement view)
    {
        if (preferences.MutedWords.Count == 0)
        {
            return false;
        }

        var isFollowed = view.Field("author").Field("viewer").Text("following") is not null;
        var language = PostViews.RecordOf(view).Items("langs").FirstOrDefault().Text();
        var texts = PostViews.TextsOf(view).Select(text => text.ToLowerInvariant()).ToList();
        var tags = PostViews.TagsOf(view).ToList();
        var words = preferences.MutedWords.Where(word => !(word.SparesFollowed && isFollowed));
        return words.Any(word => tags.Exists(word.IsTag) || texts.Exists(text => word.OccursIn(text, language)));
    }

    private Verdict JudgeLabels(JsonElement view)
    {
        var verdict = default(Verdict);
        foreach (var label in Label.AllOn(view).Where(label => !label.IsOnProfile))
        {
            var definition = LabelDefinition.FindGlobal(label.Value)
                ?? definitions.GetValueOrDefault((label.Labeler, label.Value));
            if (definition is null)
            {
                continue;
            }

            var setting = SettingFor(label, definition);
            if (setting == "hide" && !IsOwn(view))
            {
                return verdict with { IsLeftOut = true };
            }

            var warns = setting is "hide" or "warn";
            if (warns && definition.Blurs == "content")
            {
                var keepsWarning = verdict.Warning == LabelDefinition.GeneralWarning;
                verdict = keepsWarning ? verdict : verdict with { Warning = definition.Name };
            }
            else if (warns && definition.Blurs == "media")
            {
                verdict = verdict with { FoldsMedia = true };
            }
        }

        return verdict;
    }

    private string SettingFor(Label label, LabelDefinition definition)
    {
        if (definition.IsAdult && preferences.HidesAdultContent)
        {
            return "hide";
        }

        var isConfigurable = !label.Value.StartsWith('!');
        var chosen = isConfigurable ? preferences.SettingFor(label.Labeler, label.Value) : null;
        return chosen ?? definition.DefaultSetting;
    }
}
