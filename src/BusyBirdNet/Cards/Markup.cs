using System.Globalization;
using System.Text;

namespace BusyBirdNet.Cards;

/// <summary>Builds HTML in which outside text stays text: <see cref="Add"/> escapes every hole of its string.</summary>
internal sealed class Markup
{
    private readonly StringBuilder html = new();

    public static string Escape(string text) => text
        .Replace("&", "&amp;", StringComparison.Ordinal)
        .Replace("<", "&lt;", StringComparison.Ordinal)
        .Replace(">", "&gt;", StringComparison.Ordinal)
        .Replace("\"", "&quot;", StringComparison.Ordinal)
        .Replace("'", "&#39;", StringComparison.Ordinal);

    public Markup Add(FormattableString markup)
    {
        object?[] values = [.. markup.GetArguments().Select(value => Escape(Convert.ToString(value, CultureInfo.InvariantCulture) ?? ""))];
        html.AppendFormat(CultureInfo.InvariantCulture, markup.Format, values);
        return this;
    }

    /// <summary>For our own constant markup and for what has passed the sanitiser; nothing else.</summary>
    public Markup AddTrusted(string markup)
    {
        html.Append(markup);
        return this;
    }

    /// <summary>A link that opens beside the reader; just the text, if there is no address.</summary>
    public Markup AddLink(Uri? address, string text) => address is null ? Add($"{text}") : OpenLink(address).Add($"{text}</a>");

    public Markup OpenLink(Uri address) => Add($"<a href=\"{address.OriginalString}\" target=\"_blank\" rel=\"noopener noreferrer\">");

    public override string ToString() => html.ToString();
}
