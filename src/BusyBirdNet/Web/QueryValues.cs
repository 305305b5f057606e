using System.Globalization;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using Microsoft.AspNetCore.WebUtilities;

namespace BusyBirdNet.Web;

/// <summary>
/// A query string whose keys are case-sensitive. The framework's would confuse <c>tl_home</c> with <c>tl_Home</c>.
/// </summary>
internal sealed class QueryValues
{
    private const int MaxShownKeyLength = 60;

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

    /// <summary>
    /// An integer of any size, clamped to the range of <see cref="int"/>. Null if the text is not one.
    /// </summary>
    public static int? ParseInteger(string text)
    {
        if (!double.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out var number))
        {
            return null;
        }

        // "NaN" and "Infinity" also parse as doubles.
        var endsInDigit = char.IsAsciiDigit(text.TrimEnd()[^1]);
        return endsInDigit ? (int)Math.Clamp(number, int.MinValue, int.MaxValue) : null;
    }

    /// <summary>True for any value but an empty one and <c>0</c>.</summary>
    public bool Flag(string key) => this[key] is not (null or "" or "0");

    /// <summary>Null when absent or empty.</summary>
    public int? Integer(string key)
    {
        var text = this[key];
        if (string.IsNullOrEmpty(text))
        {
            return null;
        }

        return ParseInteger(text) ?? throw Invalid(key, "an integer");
    }

    /// <summary>An integer that is not negative. Null when absent or empty.</summary>
    public int? Count(string key)
    {
        var count = Integer(key);
        if (count < 0)
        {
            throw Invalid(key, "0 or more");
        }

        return count;
    }

    /// <summary>The <c>count</c> parameter, in which 0 also asks for the default.</summary>
    public int PageSize(int defaultSize)
    {
        var count = Count("count") ?? 0;
        return count > 0 ? count : defaultSize;
    }

    /// <summary>The error for a parameter whose value is not what is expected.</summary>
    public RefusedException Invalid(string key, string expected) =>
        new($"{Excerpt.Line(key, MaxShownKeyLength)} must be {expected}, not {Excerpt.Quote(this[key] ?? "")}.");
}
