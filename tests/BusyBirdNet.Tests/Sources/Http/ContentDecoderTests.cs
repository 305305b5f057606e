using System.IO.Compression;
using System.Text;
using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Tests.Sources.Http;

public class ContentDecoderTests
{
    private const int Limit = 1 << 20;

    private static readonly byte[] Feed = Encoding.UTF8.GetBytes(
        StandInSite.Rss(Enumerable.Range(0, 40).Select(number => $"item {number * number}"))
    );

    [Theory]
    [InlineData("gzip", null)]
    [InlineData("gzip", "X-Gzip")]
    [InlineData("gzip gzip", "gzip")]
    [InlineData("gzip gzip", "gzip, gzip")]
    [InlineData("gzip br", "gzip, br")]
    [InlineData("gzip br", "br")]
    [InlineData("br gzip", "gzip")]
    [InlineData("gzip", "deflate")]
    [InlineData("zlib", "deflate")]
    [InlineData("zlib", "gzip")]
    [InlineData("zlib", null)]
    [InlineData("raw", "deflate")]
    [InlineData("raw", null)]
    [InlineData("br", "br")]
    [InlineData("br", null)]
    [InlineData("zstd", "zstd")]
    [InlineData("zstd", null)]
    [InlineData("", "gzip")]
    [InlineData("", "deflate")]
    [InlineData("", "br")]
    [InlineData("", "identity")]
    [InlineData("", "ISO-8859-1")]
    public void A_body_is_read_whatever_its_header_says(string layers, string? header) =>
        Assert.Equal(Feed, ContentDecoder.Decode(Compress(Feed, layers), header, Limit));

    [Theory]
    [InlineData("gzip")]
    [InlineData("gzip gzip")]
    [InlineData("zlib")]
    [InlineData("raw")]
    [InlineData("br")]
    [InlineData("zstd")]
    public void Every_layer_is_held_to_the_limit(string layers)
    {
        var body = Compress(new byte[Limit + 1], layers);

        Assert.Throws<OverflowException>(() => ContentDecoder.Decode(body, null, Limit));
    }

    [Fact]
    public void Layers_without_end_and_damage_are_refused()
    {
        var nested = Compress(Feed, "gzip gzip gzip gzip gzip gzip");

        Assert.Throws<InvalidDataException>(() => ContentDecoder.Decode(nested, null, Limit));
        Assert.Throws<InvalidDataException>(() => ContentDecoder.Decode(Compress(Feed, "zstd")[..40], "zstd", Limit));
    }

    [Fact]
    public void Text_in_utf16_is_not_taken_for_compressed_data()
    {
        var body = Encoding.Unicode.GetBytes(StandInSite.Rss("a"));

        Assert.Equal(body, ContentDecoder.Decode(body, null, Limit));
    }

    internal static byte[] Compress(byte[] body, string layers)
    {
        foreach (var layer in layers.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            var output = new MemoryStream();
            using (var stream = OpenCompressor(layer, output))
            {
                stream.Write(body);
            }

            body = output.ToArray();
        }

        return body;
    }

    private static Stream OpenCompressor(string layer, Stream output) =>
        layer switch
        {
            "gzip" => new GZipStream(output, CompressionLevel.Optimal),
            "zlib" => new ZLibStream(output, CompressionLevel.Optimal),
            "raw" => new DeflateStream(output, CompressionLevel.Optimal),
            "br" => new BrotliStream(output, CompressionLevel.Optimal),
            _ => new ZstdSharp.CompressionStream(output),
        };
}
