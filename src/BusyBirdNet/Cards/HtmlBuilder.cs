using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using BusyBirdNet.Core.Html;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Cards;

/// <summary>
/// Builds HTML in which outside text stays text: <see cref="Add"/> escapes every value in its interpolated string.
/// A string is also cut at a length that no name, title or address needs. A span is written whole.
/// </summary>
internal sealed class HtmlBuilder(int capacity = 256)
{
    public const int MaxValueLength = 8_192;

    private readonly StringBuilder html = new(capacity);

    public int Length => html.Length;

    public static string Escape(string text) => HtmlEscaper.Anywhere.Escape(text);

    /// <param name="_">The handler has already appended the string by the time this runs.</param>
    public HtmlBuilder Add([InterpolatedStringHandlerArgument("")] EscapingHandler _) => this;

    /// <summary>For our own constant markup and for what has passed the sanitiser; nothing else.</summary>
    public HtmlBuilder AddTrusted(string markup)
    {
        html.Append(markup);
        return this;
    }

    /// <summary>Adds a link that opens in a new tab, or just the text if there is no address.</summary>
    public HtmlBuilder AddLink(Uri? address, string text) =>
        address is null ? Add($"{text}") : OpenLink(address).Add($"{text}</a>");

    public HtmlBuilder OpenLink(Uri address) => OpenLink(address.OriginalString);

    /// <param name="address">An address whose scheme has been checked.</param>
    public HtmlBuilder OpenLink(string address) =>
        Add($"<a href=\"{address}\" target=\"_blank\" rel=\"noopener noreferrer\">");

    /// <summary>Ends an <c>img</c> tag with the attributes that every picture from outside needs.</summary>
    public HtmlBuilder CloseImage() => AddTrusted(" loading=\"lazy\" referrerpolicy=\"no-referrer\">");

    public override string ToString() => html.ToString();

    /// <summary>Appends an interpolated string: its literal parts as they are, and its values escaped.</summary>
    [InterpolatedStringHandler]
    internal readonly struct EscapingHandler
    {
        private readonly StringBuilder html;

        public EscapingHandler(int literalLength, int formattedCount, HtmlBuilder builder) => html = builder.html;

        public void AppendLiteral(string literal) => html.Append(literal);

        public void AppendFormatted(long? number) => html.Append(CultureInfo.InvariantCulture, $"{number}");

        public void AppendFormatted(string? text) =>
            AppendFormatted(Excerpt.Truncate(text ?? "", MaxValueLength).AsSpan());

        public void AppendFormatted(ReadOnlySpan<char> text) => HtmlEscaper.Anywhere.Append(html, text);
    }
}
