using System.Globalization;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using Microsoft.AspNetCore.WebUtilities;

namespace BusyBirdNet.Web;

/// <summary>A query string whose keys compare exactly; the framework's would confuse <c>tl_home</c> with <c>tl_Home</c>.</summary>
internal sealed class QueryValues
{
    private readonly Dictionary<string, string> values = [];

    public QueryValues(HttpRequest request)
    {
        foreach (var pair in new QueryStringEnumerable(request.QueryString.Value))
        {
            values[pair.DecodeName().ToString()] = pair.DecodeValue().ToString();
        }
    }

    public IEnumerable<string> Keys => values.Keys;

    public string? this[string key] => values.GetValueOrDefault(key);

    /// <summary>Any integer, held to the range of <see cref="int"/>.</summary>
    public static int? ParseInteger(string text) =>
        double.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out var number)
        && char.IsAsciiDigit(text.TrimEnd()[^1])
            ? (int)Math.Clamp(number, int.MinValue, int.MaxValue)
            : null;

    public bool Flag(string key) => this[key] is not (null or "" or "0");

    /// <summary>Null when absent or empty.</summary>
    public int? Integer(string key) =>
        this[key] is { Length: > 0 } text ? ParseInteger(text) ?? throw Bad(key, "an integer") : null;

    public int? Count(string key) => Integer(key) is < 0 ? throw Bad(key, "0 or more") : Integer(key);

    public RefusedException Bad(string key, string expected) =>
        new($"{Excerpt.Line(key, 60)} must be {expected}, not {Excerpt.Quote(this[key] ?? "")}.");
}
