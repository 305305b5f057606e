using System.Buffers;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace BusyBirdNet.Cards;

/// <summary>Builds HTML in which outside text stays text: <see cref="Add"/> escapes every hole of its string.</summary>
internal sealed class HtmlBuilder(int capacity = 256)
{
    private static readonly SearchValues<char> Special = SearchValues.Create("&<>\"'");

    private readonly StringBuilder html = new(capacity);

    public static string Escape(string text) =>
        text.AsSpan().ContainsAny(Special) ? new HtmlBuilder(text.Length + 16).Add($"{text}").ToString() : text;

    /// <param name="_">It has been written by the time this runs.</param>
    public HtmlBuilder Add([InterpolatedStringHandlerArgument("")] Escaping _) => this;

    /// <summary>For our own constant markup and for what has passed the sanitiser; nothing else.</summary>
    public HtmlBuilder AddTrusted(string markup)
    {
        html.Append(markup);
        return this;
    }

    /// <summary>A link that opens beside the reader; just the text, if there is no address.</summary>
    public HtmlBuilder AddLink(Uri? address, string text) =>
        address is null ? Add($"{text}") : OpenLink(address).Add($"{text}</a>");

    public HtmlBuilder OpenLink(Uri address) =>
        Add($"<a href=\"{address.OriginalString}\" target=\"_blank\" rel=\"noopener noreferrer\">");

    public override string ToString() => html.ToString();

    [InterpolatedStringHandler]
    internal readonly struct Escaping
    {
        private readonly StringBuilder html;

        public Escaping(int literalLength, int formattedCount, HtmlBuilder markup) => html = markup.html;

        public void AppendLiteral(string literal) => html.Append(literal);

        public void AppendFormatted(long? number) => html.Append(CultureInfo.InvariantCulture, $"{number}");

        public void AppendFormatted(string? text) => AppendFormatted(text.AsSpan());

        public void AppendFormatted(ReadOnlySpan<char> text)
        {
            for (; text.IndexOfAny(Special) is >= 0 and var at; text = text[(at + 1)..])
            {
                html.Append(text[..at])
                    .Append(
                        text[at] switch
                        {
                            '&' => "&amp;",
                            '<' => "&lt;",
                            '>' => "&gt;",
                            '"' => "&quot;",
                            _ => "&#39;",
                        }
                    );
            }

            html.Append(text);
        }
    }
}
