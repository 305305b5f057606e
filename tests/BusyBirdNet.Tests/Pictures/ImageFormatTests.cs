using System.Text;
using BusyBirdNet.Sources.Pictures;

namespace BusyBirdNet.Tests.Pictures;

public sealed class ImageFormatTests
{
    [Theory]
    [InlineData("89504E470D0A1A0A0000000D49484452", "image/png")]
    [InlineData("89504E470D0A1A0A3C68746D6C3E", null)]
    [InlineData("FFD8FFE000104A464946", "image/jpeg")]
    [InlineData("524946461A000000574542505650384C", "image/webp")]
    [InlineData("524946461A00000057415645666D7420", null)]
    [InlineData("00000018667479706D696631000000006D69663161766966", "image/avif")]
    [InlineData("000000186674797069736F6D0000020069736F6D6D703431", null)]
    [InlineData("424D3A000000000000003600000028000000", "image/bmp")]
    [InlineData("424D57207365727669636520626F6F6B696E67", null)]
    [InlineData("0000010001001010", "image/x-icon")]
    [InlineData("255044462D312E37", null)]
    public void A_bitmap_is_known_by_its_header(string hex, string? type) =>
        Assert.Equal(type, ImageFormats.TypeOf(Convert.FromHexString(hex.PadRight(64, '0'))));

    [Theory]
    [InlineData("<svg xmlns='http://www.w3.org/2000/svg'/>", true)]
    [InlineData("\r\n<?xml version='1.0'?>\n<!-- a > b -->\n<svg\nwidth='1'>", true)]
    [InlineData("<?xml version='1.0'?><!DOCTYPE svg PUBLIC 'a' 'b' [<!ENTITY ns 'c'>]><svg xmlns='&ns;'>", true)]
    [InlineData("<!DOCTYPE html><svg xmlns='http://www.w3.org/2000/svg'/>", false)]
    [InlineData("<!-- <svg > --><html><script>alert(1)</script>", false)]
    public void An_svg_is_known_by_its_first_element_in_any_unicode_encoding(string text, bool isSvg)
    {
        foreach (
            var encoding in (Encoding[])[Encoding.ASCII, Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode]
        )
        {
            Assert.Equal(
                isSvg ? "image/svg+xml" : null,
                ImageFormats.TypeOf([.. encoding.Preamble, .. encoding.GetBytes(text)])
            );
        }
    }
}
