namespace BusyBirdNet.Tests.Sources.FullText;

/// <summary>Made-up pages of a small newspaper.</summary>
internal static class ArticlePages
{
    public const string Title = "Terns are back on the harbour wall";

    /// <summary>A paragraph whose word can be looked for.</summary>
    public static string Paragraph(string word) =>
        $"<p>The wardens counted the {word} along the outer wall this morning, and found more than in any spring "
        + "since the quay was rebuilt. They will count again after the next high tide.</p>";

    public static string Paragraphs(string word, int count) =>
        string.Concat(Enumerable.Range(1, count).Select(number => Paragraph($"{word} {number}")));

    public static string Page(string article, string after = "", string head = "") =>
        $"""
            <!doctype html><title>{Title} | Harbour News</title>{head}
            <nav><a href="/">Front page</a> <a href="/sport">Sport</a></nav>
            <article><h1>{Title}</h1><p class="byline">By the desk, 3 May</p>
            <div class="text">{article}</div></article>{after}
            <footer>{Paragraph("imprint")}</footer>
            """;

    public static string Item(string name, string summary = "They arrived on Monday.", string title = Title) =>
        $"<item><guid isPermaLink=\"false\">{name}</guid><title>{title}</title><link>/news/{name}</link>"
        + $"<pubDate>Sun, 03 May 2026 08:00:00 GMT</pubDate><description>{summary}</description></item>";

    public static string Feed(params IEnumerable<string> items) =>
        $"<rss version=\"2.0\"><channel><title>Harbour News</title>{string.Concat(items)}</channel></rss>";
}
