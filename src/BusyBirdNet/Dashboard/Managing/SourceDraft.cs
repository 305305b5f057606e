using System.Text.Json;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Dashboard.Managing;

/// <summary>Reads a <see cref="SettingsDraft"/> as a source's form, whose fields depend on the chosen type.</summary>
internal static class SourceDraft
{
    private const string TypeKey = nameof(SourceSettings.Type);
    private const string StreamKey = nameof(SourceSettings.Stream);

    /// <summary>Every key that is on the form only for some types or streams.</summary>
    private static readonly string[] TypeSpecificKeys =
    [
        StreamKey,
        .. SourceTypes.All.SelectMany(AllKeysOf).Select(key => key.Name).Distinct(),
    ];

    /// <summary>Null if the type is left to be detected from the address.</summary>
    public static SourceKind? ChosenKind(this SettingsDraft draft) => SourceTypes.Find(draft[TypeKey]);

    public static StreamKind? ChosenStream(this SettingsDraft draft) =>
        draft.ChosenKind()?.FindStream(draft[StreamKey], loggedIn: HasLogin(draft));

    /// <summary>The keys that the chosen stream and type declare, apart from the login.</summary>
    public static IReadOnlyList<SourceKey> OptionKeys(this SettingsDraft draft)
    {
        var streamKeys = draft.ChosenStream()?.Keys ?? [];
        var kindKeys = draft.ChosenKind()?.Keys ?? [];
        return [.. streamKeys, .. kindKeys];
    }

    public static IReadOnlyList<SourceKey> SelectorKeys(this SettingsDraft draft) =>
        [.. draft.OptionKeys().Where(key => key.IsSelector)];

    public static void ClearSelectors(this SettingsDraft draft)
    {
        foreach (var key in draft.SelectorKeys())
        {
            draft[key.Name] = "";
        }
    }

    public static IReadOnlyList<SourceKey> LoginKeys(this SettingsDraft draft) =>
        (draft.ChosenKind() ?? SourceTypes.Default).Login;

    /// <summary>Copies in a type and its keys, and empties the keys of the type before.</summary>
    public static void SetTypeAndKeys(this SettingsDraft draft, SourceSettings settings)
    {
        var values = settings.TypeKeys();
        draft[TypeKey] = settings.Type ?? "";
        foreach (var name in TypeSpecificKeys)
        {
            draft[name] = values.GetValueOrDefault(name, "");
        }
    }

    /// <summary>What was changed. Fields that a change of type or stream has taken off the form are cleared.</summary>
    public static JsonElement SourceChanges(this SettingsDraft draft)
    {
        var changes = draft.Changes().Deserialize<Dictionary<string, string?>>()!;
        var isTypeOrStreamChanged = changes.ContainsKey(TypeKey) || changes.ContainsKey(StreamKey);
        var keysOffForm = TypeSpecificKeys.Except(KeysOnForm(draft));
        foreach (var name in keysOffForm)
        {
            if (isTypeOrStreamChanged || changes.ContainsKey(name))
            {
                changes[name] = null;
            }
        }

        return JsonSerializer.SerializeToElement(changes);
    }

    private static IEnumerable<SourceKey> AllKeysOf(SourceKind kind) =>
        [.. kind.Keys, .. kind.Login, .. kind.Streams.SelectMany(stream => stream.Keys)];

    private static bool HasLogin(SettingsDraft draft) => draft.LoginKeys().Any(key => draft[key.Name].Length > 0);

    private static List<string> KeysOnForm(SettingsDraft draft)
    {
        var names = draft.OptionKeys().Concat(draft.LoginKeys()).Select(key => key.Name).ToList();
        if (draft.ChosenStream() is not null)
        {
            names.Add(StreamKey);
        }

        return names;
    }
}
