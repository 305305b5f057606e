using System.Collections.Frozen;

namespace BusyBirdNet.Core.Html;

/// <summary>The tags and attributes that sanitised HTML may hold, and what becomes of some others.</summary>
/// <remarks>Those of formulas are in <see cref="MathMarkup"/>.</remarks>
internal static class AllowList
{
    public static FrozenSet<string> Blocks { get; } =
        Set("p div blockquote pre hr h1 h2 h3 h4 h5 h6 ul ol dl table figure figcaption details summary");

    /// <summary>Parts of a block that each take a line.</summary>
    public static FrozenSet<string> Rows { get; } = Set("li dt dd tr caption");

    public static FrozenSet<string> Inlines { get; } =
        Set(
            "a abbr b bdi bdo br cite code del dfn em i ins kbd mark q s "
                + "samp small span strong sub sup time u var wbr img picture audio video source"
        );

    public static FrozenSet<string> Tags { get; } =
        Set("ruby rt rp thead tbody tfoot th td colgroup col")
            .Concat(Inlines)
            .Concat(Blocks)
            .Concat(Rows)
            .ToFrozenSet();

    /// <summary>Tags that hold nothing, and have no end tag.</summary>
    public static FrozenSet<string> Voids { get; } = Set("br wbr hr col img source");

    /// <summary>Blocks that mean something only in a page of their own, and become a <c>div</c>.</summary>
    public static FrozenSet<string> Sections { get; } =
        Set("address article aside center fieldset footer form header hgroup legend main nav section");

    /// <summary>Elements whose content is not text for a reader, and is dropped with them.</summary>
    public static FrozenSet<string> DroppedWithContent { get; } =
        Set("script style template title svg select datalist textarea noembed noframes annotation annotation-xml");

    /// <summary>Attributes that are kept as they were written.</summary>
    public static FrozenSet<string> PlainAttributes { get; } =
        Set("alt title dir lang colspan rowspan span scope start reversed datetime open");

    public static FrozenSet<string> Set(string names) => names.Split(' ').ToFrozenSet();
}
