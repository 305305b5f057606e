using System.Globalization;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Web;

/// <summary>The replies that many routes share.</summary>
internal static class Replies
{
    public const string JsonType = "application/json; charset=utf-8";
    public const string HtmlType = "text/html; charset=utf-8";

    public static IResult Done { get; } = TypedResults.Text("""{"error":null}"""u8, JsonType);

    public static IResult Count(int count) => TypedResults.Text($$"""{"error":null,"count":{{count}}}""", JsonType);

    public static IResult Json<T>(T value, int status = StatusCodes.Status200OK) =>
        TypedResults.Json(value, SettingsJson.Options, JsonType, status);

    /// <summary><c>total</c>, and each level that has an unacked status.</summary>
    public static Dictionary<string, int> ToJson(this UnackedCounts counts)
    {
        var json = new Dictionary<string, int> { ["total"] = counts.Total };
        foreach (var level in counts.Levels)
        {
            json.Add(level.Level.ToString(CultureInfo.InvariantCulture), level.Count);
        }

        return json;
    }
}
