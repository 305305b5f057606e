using System.Collections;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Core.Settings;

/// <summary>
/// Reads JSON into a settings record, for the configuration and the management routes alike. Keys ignore case, any
/// value may be written as a string (the environment has nothing else), and null leaves the default. Unlike the
/// framework's binder, it refuses what it does not know and names the path and the likely fix.
/// </summary>
public static class SettingsBinder
{
    private const int MaxShownKeyLength = 60;

    /// <param name="otherKeys">Keys that the caller reads itself.</param>
    public static T Bind<T>(JsonElement json, string path = "", params string[] otherKeys)
        where T : new() => (T)BindRecord(typeof(T), json, path, otherKeys);

    public static T BindValue<T>(JsonElement json, string path) => (T)BindValue(typeof(T), json, path);

    private static object BindRecord(Type type, JsonElement json, string path, string[] otherKeys)
    {
        var record = Activator.CreateInstance(type)!;
        var properties = type.GetProperties(BindingFlags.Public | BindingFlags.Instance)
            .Where(property => property.CanWrite)
            .ToList();
        foreach (var member in Members(json, path))
        {
            if (otherKeys.Contains(member.Name, StringComparer.OrdinalIgnoreCase))
            {
                continue;
            }

            var memberPath = JoinPath(path, member.Name);
            var property = properties.Find(property => HasKey(property, member.Name));
            if (property is null)
            {
                throw UnknownSetting(memberPath, member.Name, [.. properties.Select(KeyOf), .. otherKeys]);
            }

            if (!member.Value.IsAbsent())
            {
                property.SetValue(record, BindValue(property.PropertyType, member.Value, memberPath));
            }
        }

        if (record is IChecked settings && settings.Check().FirstOrDefault() is { } fault)
        {
            throw fault.ToRefusal(path);
        }

        return record;
    }

    private static object BindValue(Type type, JsonElement json, string path)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        var text = json.ValueKind is JsonValueKind.True or JsonValueKind.False ? json.GetRawText() : json.AsId();
        RefusedException MustBe(string expected) =>
            new SettingFault(path, $"it must be {expected}, not {json.Describe()}").ToRefusal();

        if (type == typeof(JsonElement))
        {
            return json.Clone();
        }

        if (type == typeof(string))
        {
            return text ?? throw MustBe("text");
        }

        if (type == typeof(int))
        {
            return json.WholeNumber() ?? throw MustBe("a whole number");
        }

        if (type == typeof(bool))
        {
            return ParseBoolean(text) ?? throw MustBe("true or false");
        }

        if (type == typeof(TimeSpan))
        {
            return Interval.Parse(text ?? "")
                ?? throw MustBe("a length of time with its unit, such as 30s, 15m, 2h or 1d");
        }

        if (type.IsEnum)
        {
            return ParseEnum(type, text)
                ?? throw MustBe($"one of {string.Join(", ", Enum.GetNames(type)).ToLowerInvariant()}");
        }

        if (type == typeof(IReadOnlyDictionary<string, string>))
        {
            return BindDictionary(json, path);
        }

        var isList = type.IsGenericType && type.GetGenericTypeDefinition() == typeof(IReadOnlyList<>);
        return isList ? BindList(type.GenericTypeArguments[0], json, path) : BindRecord(type, json, path, []);
    }

    private static bool? ParseBoolean(string? text)
    {
        if (text is "0" or "1")
        {
            return text == "1";
        }

        return bool.TryParse(text, out var value) ? value : null;
    }

    // Enum.TryParse would take numbers and lists of names as well.
    private static object? ParseEnum(Type type, string? text)
    {
        var name = Array.Find(Enum.GetNames(type), name => name.Equals(text, StringComparison.OrdinalIgnoreCase));
        return name is null ? null : Enum.Parse(type, name);
    }

    /// <summary>Of keys that differ only in case, the first gives the spelling and the last the value.</summary>
    private static Dictionary<string, string> BindDictionary(JsonElement json, string path)
    {
        var membersByKey = Members(json, path).GroupBy(member => member.Name, StringComparer.OrdinalIgnoreCase);
        return membersByKey.ToDictionary(
            members => members.Key,
            members => BindValue<string>(members.Last().Value, JoinPath(path, members.Key))
        );
    }

    // A value in the wrong place may be a secret, so the errors of BindList and Members do not repeat it.
    private static IList BindList(Type itemType, JsonElement json, string path)
    {
        if (json.ValueKind != JsonValueKind.Array)
        {
            throw new SettingFault(path, "it must be a list, in square brackets").ToRefusal();
        }

        var list = (IList)Activator.CreateInstance(typeof(List<>).MakeGenericType(itemType))!;
        foreach (var item in json.EnumerateArray())
        {
            list.Add(BindValue(itemType, item, $"{path}[{list.Count}]"));
        }

        return list;
    }

    private static JsonElement.ObjectEnumerator Members(JsonElement json, string path)
    {
        if (json.ValueKind == JsonValueKind.Object)
        {
            return json.EnumerateObject();
        }

        if (path.Length == 0)
        {
            throw new RefusedException("The settings must be a JSON object, in curly brackets.");
        }

        throw new SettingFault(path, "it must be an object, in curly brackets").ToRefusal();
    }

    private static string KeyOf(PropertyInfo property) =>
        property.GetCustomAttribute<JsonPropertyNameAttribute>()?.Name ?? property.Name;

    private static bool HasKey(PropertyInfo property, string key) =>
        KeyOf(property).Equals(key, StringComparison.OrdinalIgnoreCase);

    private static string JoinPath(string path, string key)
    {
        var shownKey = Excerpt.Line(key, MaxShownKeyLength);
        return path.Length == 0 ? shownKey : $"{path}.{shownKey}";
    }

    private static RefusedException UnknownSetting(string path, string key, string[] knownKeys)
    {
        var nearest = Spelling.Nearest(key, knownKeys);
        var hint = nearest is null
            ? $"the settings here are {string.Join(", ", knownKeys)}."
            : $"did you mean {nearest}?";
        return new RefusedException($"Unknown setting {path}; {hint}");
    }
}
