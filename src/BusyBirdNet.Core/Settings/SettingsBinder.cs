using System.Collections;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Core.Settings;

/// <summary>
/// Reads JSON into a settings record, for the configuration and the management routes alike. Keys ignore case, any
/// value may be written as a string (the environment has nothing else), and null leaves the default. Unlike the
/// framework's binder, it refuses what it does not know and names the path and the likely mend.
/// </summary>
public static class SettingsBinder
{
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
        foreach (
            var member in Members(json, path)
                .Where(member => !otherKeys.Contains(member.Name, StringComparer.OrdinalIgnoreCase))
        )
        {
            var property = properties.Find(property =>
                KeyOf(property).Equals(member.Name, StringComparison.OrdinalIgnoreCase)
            ) ?? throw Unknown(Join(path, member.Name), member.Name, [.. properties.Select(KeyOf), .. otherKeys]);
            if (!member.Value.IsAbsent())
            {
                property.SetValue(record, BindValue(property.PropertyType, member.Value, Join(path, member.Name)));
            }
        }

        return (record as IChecked)?.Check().FirstOrDefault() is { } fault ? throw fault.ToRefusal(path) : record;
    }

    private static object BindValue(Type type, JsonElement json, string path)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        var text = json.ValueKind is JsonValueKind.True or JsonValueKind.False ? json.GetRawText() : json.AsId();
        RefusedException Bad(string expected) =>
            new SettingFault(path, $"it must be {expected}, not {json.Describe()}").ToRefusal();

        if (type == typeof(JsonElement))
        {
            return json.Clone();
        }

        if (type == typeof(string))
        {
            return text ?? throw Bad("text");
        }

        if (type == typeof(int))
        {
            return json.WholeNumber() ?? throw Bad("a whole number");
        }

        if (type == typeof(bool))
        {
            return text == "1"
                || (text != "0" && (bool.TryParse(text, out var flag) ? flag : throw Bad("true or false")));
        }

        if (type == typeof(TimeSpan))
        {
            return Interval.Parse(text ?? "")
                ?? throw Bad("a length of time with its unit, such as 30s, 15m, 2h or 1d");
        }

        if (type.IsEnum)
        {
            var names = Enum.GetNames(type);
            return Array.Find(names, name => name.Equals(text, StringComparison.OrdinalIgnoreCase)) is { } name
                ? Enum.Parse(type, name)
                : throw Bad($"one of {string.Join(", ", names).ToLowerInvariant()}");
        }

        if (type == typeof(IReadOnlyDictionary<string, string>))
        {
            return Members(json, path)
                .GroupBy(member => member.Name, StringComparer.OrdinalIgnoreCase)
                .ToDictionary(same => same.Key, same => BindValue<string>(same.Last().Value, Join(path, same.Key)));
        }

        return type.IsGenericType && type.GetGenericTypeDefinition() == typeof(IReadOnlyList<>)
            ? BindList(type.GenericTypeArguments[0], json, path)
            : BindRecord(type, json, path, []);
    }

    // A value in the wrong place may be a secret, so these two do not repeat it.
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

    private static JsonElement.ObjectEnumerator Members(JsonElement json, string path) =>
        json.ValueKind == JsonValueKind.Object
            ? json.EnumerateObject()
            : throw (
                path.Length == 0
                    ? new RefusedException("The settings must be a JSON object, in curly brackets.")
                    : new SettingFault(path, "it must be an object, in curly brackets").ToRefusal()
            );

    private static string KeyOf(PropertyInfo property) =>
        property.GetCustomAttribute<JsonPropertyNameAttribute>()?.Name ?? property.Name;

    private static string Join(string path, string key) => (path.Length == 0 ? "" : path + ".") + Excerpt.Line(key, 60);

    private static RefusedException Unknown(string path, string key, string[] known) =>
        new(
            Spelling.Nearest(key, known) is { } nearest
                ? $"Unknown setting {path}; did you mean {nearest}?"
                : $"Unknown setting {path}; the settings here are {string.Join(", ", known)}."
        );
}
