using System.Globalization;
using AngleSharp.Dom;

namespace BusyBirdNet.Sources.Mail.Layout;

/// <summary>The declarations of a <c>style</c> attribute or of one rule.</summary>
internal readonly struct InlineStyle(string? declarations)
{
    /// <summary>The property's last value, in lower case and without <c>!important</c>; or null.</summary>
    public string? this[string property]
    {
        get
        {
            string? value = null;
            var text = declarations.AsSpan();
            foreach (var range in text.Split(';'))
            {
                var declaration = text[range];
                var colon = declaration.IndexOf(':');
                if (colon > 0 && declaration[..colon].Trim().Equals(property, StringComparison.OrdinalIgnoreCase))
                {
                    value = declaration[(colon + 1)..].ToString();
                }
            }

            return value?.Split('!')[0].Trim().ToLowerInvariant();
        }
    }

    /// <summary>Whether nothing in the element can be seen.</summary>
    public bool Hides
    {
        get
        {
            var isCollapsed = Number("max-height") <= 1 || Number("height") == 0 || Number("max-width") == 0;
            return this["display"] == "none"
                || this["visibility"] == "hidden"
                || Number("opacity") == 0
                || (isCollapsed && this["overflow"] == "hidden");
        }
    }

    public static InlineStyle Of(IElement element) => new(element.GetAttribute("style"));

    /// <summary>A bare number or a length in pixels; null for any other.</summary>
    public static double? ParseNumber(string? value)
    {
        var digits = value.AsSpan().Trim().TrimEnd("px;");
        var isNumber = double.TryParse(
            digits,
            NumberStyles.AllowDecimalPoint,
            CultureInfo.InvariantCulture,
            out var number
        );
        return isNumber ? number : null;
    }

    public double? Number(string property) => ParseNumber(this[property]);
}
