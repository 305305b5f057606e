using AngleSharp.Html.Parser;

namespace BusyBirdNet.Benchmarks.Baselines;

/// <summary>SmartReader, the port of Mozilla's Readability, with its default settings.</summary>
internal static class PlainSmartReader
{
    public static string Extract(string file)
    {
        var bytes = File.ReadAllBytes(file);
        var html = System.Text.Unicode.Utf8.IsValid(bytes) ? File.ReadAllText(file) : DecodeAsDeclared(bytes);
        using var reader = new SmartReader.Reader("https://example.org/article", html);
        return reader.GetArticle().Content ?? "";
    }

    private static string DecodeAsDeclared(byte[] bytes)
    {
        using var page = new HtmlParser().ParseDocument(new MemoryStream(bytes));
        return page.Source.Text;
    }
}
