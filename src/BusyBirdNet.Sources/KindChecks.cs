using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources;

/// <summary>Checks a source's settings against what its <see cref="SourceKind"/> declares.</summary>
internal static class KindChecks
{
    private static readonly string[] KeysOfEveryType =
    [
        nameof(SourceSettings.Token),
        nameof(SourceSettings.Username),
        nameof(SourceSettings.Password),
    ];

    public static SettingFault? FirstFault(SourceSettings settings) =>
        CheckType(settings)
        ?? CheckStream(settings)
        ?? CheckKeys(settings)
        ?? CheckLocalFile(settings)
        ?? settings.Kind.Check(settings);

    private static SettingFault? CheckType(SourceSettings settings)
    {
        var type = settings.Type;
        if (string.IsNullOrEmpty(type) || SourceTypes.Find(type) is not null)
        {
            return null;
        }

        var names = SourceTypes.All.Select(kind => kind.Name).ToList();
        var isFeedFormat = type.ToUpperInvariant() is "RSS" or "ATOM" or "RDF" or "JSON" or "JSONFEED";
        var suggestion = isFeedFormat ? SourceTypes.Default.Name : Suggest(type, names);
        return new(nameof(settings.Type), $"{Excerpt.Quote(type)} is not a type of source; use {suggestion}");
    }

    private static SettingFault? CheckStream(SourceSettings settings)
    {
        var kind = settings.Kind;
        if (kind.Streams.Count == 0 || settings.ChosenStream is not null)
        {
            return null;
        }

        var given = settings.Stream ?? "";
        var suggestion = Suggest(given, [.. kind.Streams.Select(stream => stream.Name)]);
        return new(nameof(settings.Stream), $"{kind.Name} has no stream {Excerpt.Quote(given)}; use {suggestion}");
    }

    private static SettingFault? CheckKeys(SourceSettings settings)
    {
        var kind = settings.Kind;
        var stream = settings.ChosenStream;
        var given = settings.TypeKeys();
        List<SourceKey> accepted = [.. kind.Keys, .. kind.Login, .. stream?.Keys ?? []];
        foreach (var name in given.Keys)
        {
            var isUsed = name == nameof(settings.Stream) ? stream is not null : HasKey(accepted, name);
            if (!isUsed && !KeysOfEveryType.Contains(name))
            {
                return new(name, ExplainUnusedKey(name, settings));
            }
        }

        var faults = accepted.Select(key => CheckValue(key, given.GetValueOrDefault(key.Name), stream));
        return faults.FirstOrDefault(fault => fault is not null);
    }

    private static SettingFault? CheckValue(SourceKey key, string? value, StreamKind? stream)
    {
        if (value is null)
        {
            return key.IsRequired
                ? new(key.Name, $"it is missing, and the stream {stream?.Name} needs it: {AsClause(key.Hint)}")
                : null;
        }

        if (key.IsSelector)
        {
            return SourceSettingsChecks.CheckSelector(key.Name, value);
        }

        var isAllowed = key.Choices.Count == 0 || key.Choices.Contains(value, StringComparer.OrdinalIgnoreCase);
        return isAllowed ? null : new(key.Name, $"{Excerpt.Quote(value)} is not known; use {OneOf(key.Choices)}");
    }

    private static SettingFault? CheckLocalFile(SourceSettings settings)
    {
        var kind = settings.Kind;
        return settings.IsLocalFile && !kind.ReadsFiles
            ? new(nameof(settings.Url), $"{kind.Name} cannot read a local file; give {AsClause(kind.UrlHint)}")
            : null;
    }

    private static string ExplainUnusedKey(string name, SourceSettings settings)
    {
        var kind = settings.Kind;
        var streams = kind.Streams.Where(stream => HasKey(stream.Keys, name)).Select(stream => stream.Name).ToList();
        if (streams.Count > 0)
        {
            var chosen = settings.ChosenStream!.Name;
            return $"the stream {chosen} does not use it; set Stream to {OneOf(streams)}, or remove it";
        }

        var types = SourceTypes.All.Where(other => UsesKey(other, name)).Select(other => other.Name).ToList();
        if (string.IsNullOrEmpty(settings.Type))
        {
            return $"it needs a Type; set that to {OneOf(types)}";
        }

        var alternatives = kind.Keys.Concat(settings.ChosenStream?.Keys ?? []).Select(key => key.Name).ToList();
        var fix = alternatives.Count > 0 ? $"write {OneOf(alternatives)} instead" : "remove it";
        return $"{kind.Name} does not use it; {fix}, or set Type to {OneOf(types)}";
    }

    private static bool UsesKey(SourceKind kind, string name)
    {
        if (name == nameof(SourceSettings.Stream))
        {
            return kind.Streams.Count > 0;
        }

        return HasKey([.. kind.Keys, .. kind.Login, .. kind.Streams.SelectMany(stream => stream.Keys)], name);
    }

    private static bool HasKey(IEnumerable<SourceKey> keys, string name) => keys.Any(key => key.Name == name);

    private static string Suggest(string misspelt, List<string> names) =>
        Spelling.Nearest(misspelt, names) ?? OneOf(names);

    private static string AsClause(string sentence) => char.ToLowerInvariant(sentence[0]) + sentence[1..].TrimEnd('.');

    private static string OneOf(IReadOnlyList<string> words) =>
        words.Count == 1 ? words[0] : $"{string.Join(", ", words.SkipLast(1))} or {words[^1]}";
}
