using System.Text.Json;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Dashboard.Managing;

/// <summary>A source's form, read by what its type declares.</summary>
internal static class SourceDraft
{
    private const string Stream = nameof(SourceSettings.Stream);

    private static readonly string[] DeclaredKeys =
    [
        Stream,
        .. SourceTypes
            .All.SelectMany(kind => kind.Keys.Concat(kind.Login).Concat(kind.Streams.SelectMany(stream => stream.Keys)))
            .Select(key => key.Name)
            .Distinct(),
    ];

    /// <summary>Null leaves the type to be found.</summary>
    public static SourceKind? Kind(this SettingsDraft draft) => SourceTypes.Find(draft[nameof(SourceSettings.Type)]);

    public static StreamKind? ChosenStream(this SettingsDraft draft) =>
        draft.Kind()?.FindStream(draft[Stream], loggedIn: draft.LoginKeys().Any(key => draft[key.Name].Length > 0));

    public static IReadOnlyList<SourceKey> OwnKeys(this SettingsDraft draft) =>
        [.. draft.ChosenStream()?.Keys ?? [], .. draft.Kind()?.Keys ?? []];

    public static IReadOnlyList<SourceKey> LoginKeys(this SettingsDraft draft) =>
        (draft.Kind() ?? SourceTypes.Default).Login;

    /// <summary>Takes over a type and its keys, and drops those of the last.</summary>
    public static void Adopt(this SettingsDraft draft, SourceSettings found)
    {
        var keys = found.TypeKeys();
        draft[nameof(SourceSettings.Type)] = found.Type ?? "";
        foreach (var name in DeclaredKeys)
        {
            draft[name] = keys.GetValueOrDefault(name, "");
        }
    }

    /// <summary>What was changed. Fields that a change of type or stream has taken off the form are cleared.</summary>
    public static JsonElement SourceChanges(this SettingsDraft draft)
    {
        var changes = draft.Changes().Deserialize<Dictionary<string, string?>>()!;
        var shown = draft
            .OwnKeys()
            .Concat(draft.LoginKeys())
            .Select(key => key.Name)
            .Concat(draft.ChosenStream() is null ? [] : [Stream]);
        foreach (
            var name in changes.ContainsKey(nameof(SourceSettings.Type)) || changes.ContainsKey(Stream)
                ? DeclaredKeys.Except(shown)
                : changes.Keys.Intersect(DeclaredKeys).Except(shown).ToList()
        )
        {
            changes[name] = null;
        }

        return JsonSerializer.SerializeToElement(changes);
    }
}
