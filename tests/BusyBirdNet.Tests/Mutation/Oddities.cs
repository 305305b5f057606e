namespace BusyBirdNet.Tests.Mutation;

/// <summary>What parsers tend not to expect.</summary>
internal static class Oddities
{
    public static string[] Numbers { get; } =
    [
        "0", "-1", "1", "2", "7", "13", "24", "31", "53", "60", "99", "366", "9999", "65536", "999999", "2147483647", "-2147483648", "2147483648", "253402300799", "-62135596800",
        "9223372036854775807", "-9223372036854775808", "99999999999999999999999999999999", "1e400", "-1e400", "1e-400", "0.5", "-0",
    ];

    public static string[] Dates { get; } =
    [
        "0001-01-01T00:00:00Z", "0001-01-01T00:00:00+14:00", "0001-01-01 00:00", "9999-12-31T23:59:59Z", "9999-12-31T23:59:59-12:00", "9999-12-31T24:00:00", "9999-12-31",
        "1969-12-31T23:59:60Z", "2026-02-30", "9999-W53-7", "2026-03-04T01:02:03+99:99",
    ];

    public static string[] Addresses { get; } =
    [
        "http://", "//", "http://[", "http://[::1%25x]/", "http://a.example:99999/", "http://xn--/", "http://xn--a.example/", "https://\u00AD/", "https://é..example/", "https://-é-.example/x",
        "http://a\u200D.example/", "http://\uFFFD.example/a", $"https://{new string('é', 70)}.example/a", "http://u:%zz@a.example/%", "https://a.example/\uD83D?\uDE00#\0", "http://a_b/..//%2e%2e/%00",
        "javascript:x()", "file:///x", "mailto:", "feed:", "at://", "c:\\x", "\\\\x", "http:/x", "http:x", "?", "#", "../..", "https://./", "http://ａ．example／a",
    ];

    public static string[] Values { get; } = ["null", "true", "false", "0", "-1", "1e400", "\"\"", "\" \"", "[]", "{}", "[null]", "[[]]", "[{}]", "{\"\":null}", "\"\\ud800\"", "[2147483647,-1]", "[3,2]"];

    public static string[] Pieces { get; } =
    [
        .. "< > </ /> <! <? <!-- --> <![CDATA[ ]]> & &# &#0; &#xD800; &#xDC00; &#x110000; &#13; &#1; &amp; &e; \" ' ` = : ; , . .. / \\ - + _ * ? ! | ^ $ # @ % %% %- %E %00 %zz ( ) [ ] { } {0} {9999} (?".Split(' '),
        .. "<a> </a> <p> </p> <b> <li> <pre> <table> <td> <svg> <math> <select> <template> </template> <frameset> <script> <plaintext> <item> </item> <entry> <x:y> <:> @< #< ![ ]( OR NaN Infinity".Split(' '),
        " ", "\t", "\n", "\r", "\0", "\u001B", "\u001E", "\u0085", "\u00A0", "\u00AD", "\u0301", "\u200D", "\u202E", "\u2028", "\uFEFF", "\uFFFE", "\uFFFF", "\uD83D", "\uDE00", "😀", "鳥", "İ", "ß", "ſ", "\u212A", "ﷺ", "٣", "１",
        "http://", " https://a.example/(x) ", " xml:base=\"//[\"", " xmlns=\"\"", "<!DOCTYPE x [<!ENTITY e \"&e;&e;<b\">]>", "<a href=\"/x\">", "<img src=x>",
    ];
}
