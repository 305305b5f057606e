using System.Text;
using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Tests.Sources.Feeds;

public class CharsetTests
{
    private const string Russian = "Синица прилетела к нашему окну";
    private const string Japanese = "今朝は庭で小鳥の声を聞きました";

    [Theory]
    [InlineData("Mésange à tête noire", "utf-8", "iso-8859-1", "iso-8859-1")]
    [InlineData("Mésange “à” 5 €", "windows-1252", "iso-8859-1", null)]
    [InlineData("Größe, ação, päivää, 3 m³", "windows-1252", "utf-8", "utf-8")]
    [InlineData("Café", "windows-1252", null, null)]
    [InlineData("Żółta pliszka śpiewa", "iso-8859-2", "iso-8859-2", "iso-8859-1")]
    [InlineData("Żółta pliszka śpiewa", "windows-1250", null, "cp1250")]
    [InlineData("Το πουλί τραγουδά στον κήπο", "iso-8859-7", "iso-8859-7", null)]
    [InlineData("הציפור שרה בגינה שלנו", "windows-1255", "windows-1255", null)]
    [InlineData("นกร้องเพลงในสวนของเรา", "windows-874", "tis-620", null)]
    [InlineData(Russian, "windows-1251", "windows-1251", "koi8-r")]
    [InlineData(Russian, "windows-1251", "koi8-r", null)]
    [InlineData(Russian, "koi8-r", "windows-1251", null)]
    [InlineData(Russian, "koi8-r", "utf-8", null)]
    [InlineData(Russian, "windows-1251", "iso-8859-1", null)]
    [InlineData("СИНИЦА ПРИЛЕТЕЛА К НАШЕМУ ОКНУ", "windows-1251", "windows-1251", null)]
    [InlineData(Japanese, "shift_jis", "euc-jp", null)]
    [InlineData(Japanese, "euc-jp", "shift_jis", null)]
    [InlineData(Japanese, "euc-jp", "utf-8", "nonsense")]
    [InlineData(Japanese, "shift_jis", null, "iso-8859-1")]
    [InlineData(Japanese, "iso-2022-jp", "iso-2022-jp", null)]
    [InlineData("我们在花园里看到了一只小鸟", "gb2312", null, null)]
    [InlineData("我們在花園裡看到了一隻小鳥", "big5", "big5", null)]
    [InlineData("정원에서 새가 노래를 하고 있습니다", "euc-kr", "utf-8", null)]
    [InlineData(Japanese, "utf-16", "utf-8", null)]
    [InlineData(Japanese, "utf-16BE", null, null)]
    [InlineData(Japanese, "utf-32", null, null)]
    [InlineData(Japanese, "utf-8", "utf-16", null)]
    public void The_bytes_count_for_more_than_what_is_declared(
        string title,
        string actual,
        string? declared,
        string? http
    )
    {
        var text =
            (declared is null ? "" : $"<?xml version='1.0' encoding='{declared}'?>")
            + Fixture.Rss($"<title>{title}</title>");
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(actual) ?? Encoding.GetEncoding(actual);

        Assert.Equal(text, Charsets.Decode(encoding.GetBytes(text), http));
        Assert.Equal(text, Charsets.Decode([.. encoding.Preamble, .. encoding.GetBytes(text)], http));
    }

    [Fact]
    public void A_western_byte_pasted_into_utf8_spoils_nothing() =>
        Assert.Equal("<a>née it’s</a>", Charsets.Decode([.. "<a>née it"u8, 0x92, .. "s</a>"u8], null));

    [Fact]
    public void A_character_cut_in_half_by_an_excerpt_is_dropped() =>
        Assert.Equal("<a>小鳥...</a>", Charsets.Decode([.. "<a>小鳥"u8, 0xE3, 0x81, .. "...</a>"u8], null));
}
