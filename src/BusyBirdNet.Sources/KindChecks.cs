using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources;

/// <summary>Holds settings against what their type declares.</summary>
internal static class KindChecks
{
    private static readonly string[] CommonLogin =
    [
        nameof(SourceSettings.Token),
        nameof(SourceSettings.Username),
        nameof(SourceSettings.Password),
    ];

    public static SettingFault? FirstFault(SourceSettings settings)
    {
        if (!string.IsNullOrEmpty(settings.Type) && SourceTypes.Find(settings.Type) is null)
        {
            var names = SourceTypes.All.Select(known => known.Name).ToList();
            var nearest = settings.Type.ToUpperInvariant() is "RSS" or "ATOM" or "RDF" or "JSON" or "JSONFEED"
                ? SourceTypes.Default.Name
                : Spelling.Nearest(settings.Type, names);
            return new(
                nameof(settings.Type),
                $"{Excerpt.Quote(settings.Type)} is not a type of source; use {nearest ?? OneOf(names)}"
            );
        }

        var (kind, stream) = (settings.Kind, settings.ChosenStream);
        if (kind.Streams.Count > 0 && stream is null)
        {
            var names = kind.Streams.Select(known => known.Name).ToList();
            return new(
                nameof(settings.Stream),
                $"{kind.Name} has no stream {Excerpt.Quote(settings.Stream ?? "")}; use {Spelling.Nearest(settings.Stream ?? "", names) ?? OneOf(names)}"
            );
        }

        var given = settings.TypeKeys();
        List<SourceKey> taken = [.. kind.Keys, .. kind.Login, .. stream?.Keys ?? []];
        return given
            .Keys.Where(name =>
                !CommonLogin.Contains(name)
                && !(name == nameof(settings.Stream) ? stream is not null : taken.Exists(key => key.Name == name))
            )
            .Select(name => new SettingFault(name, Unused(name, settings)))
            .FirstOrDefault()
            ?? taken
                .Select(key => Fault(key, given.GetValueOrDefault(key.Name), stream))
                .FirstOrDefault(fault => fault is not null)
            ?? (
                settings.IsLocalFile && !kind.ReadsFiles
                    ? new(nameof(settings.Url), $"{kind.Name} cannot read a local file; give {Lower(kind.UrlHint)}")
                    : kind.Check(settings)
            );
    }

    private static SettingFault? Fault(SourceKey key, string? value, StreamKind? stream) =>
        value is null && key.IsRequired
            ? new(key.Name, $"it is missing, and the stream {stream?.Name} needs it: {Lower(key.Hint)}")
        : value is not null && key.Choices.Count > 0 && !key.Choices.Contains(value, StringComparer.OrdinalIgnoreCase)
            ? new(key.Name, $"{Excerpt.Quote(value)} is not known; use {OneOf(key.Choices)}")
        : null;

    private static string Unused(string name, SourceSettings settings)
    {
        bool Among(IEnumerable<SourceKey> keys) => keys.Any(key => key.Name == name);

        var kind = settings.Kind;
        if (kind.Streams.Where(stream => Among(stream.Keys)).Select(stream => stream.Name).ToList() is [_, ..] streams)
        {
            return $"the stream {settings.ChosenStream!.Name} does not use it; set Stream to {OneOf(streams)}, or remove it";
        }

        var users = SourceTypes.All.Where(other =>
            name == nameof(settings.Stream)
                ? other.Streams.Count > 0
                : Among([.. other.Keys, .. other.Login, .. other.Streams.SelectMany(stream => stream.Keys)])
        );
        var own = kind.Keys.Concat(settings.ChosenStream?.Keys ?? []).Select(key => key.Name).ToList();
        return string.IsNullOrEmpty(settings.Type)
            ? $"it needs a Type; set that to {OneOf([.. users.Select(other => other.Name)])}"
            : $"{kind.Name} does not use it; {(own.Count > 0 ? $"write {OneOf(own)} instead" : "remove it")}, or set Type to {OneOf([.. users.Select(other => other.Name)])}";
    }

    private static string Lower(string sentence) => char.ToLowerInvariant(sentence[0]) + sentence[1..].TrimEnd('.');

    private static string OneOf(IReadOnlyList<string> words) =>
        words.Count == 1 ? words[0] : $"{string.Join(", ", words.SkipLast(1))} or {words[^1]}";
}
