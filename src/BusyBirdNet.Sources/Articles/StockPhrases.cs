using System.Text.RegularExpressions;

namespace BusyBirdNet.Sources.Articles;

/// <summary>The lines that sites put into and around every article, in the commonest languages.</summary>
internal static partial class StockPhrases
{
    private const RegexOptions Options =
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant;

    private const string Advertisement =
        "advertis(ements?|ing)|ads?|sponsored( content| links)?|anzeige|werbung|publicité|publicidade?|pubblicità"
        + "|реклама|广告|広告|(story|article|content) continues.{0,30}|continue reading.{0,30}"
        + "|scroll (down )?(for|to) .{0,30}";

    private const string Button =
        "share|tweet|print|e-?mail|facebook|twitter|whatsapp|linkedin|pinterest|pin it|teilen|drucken|partager"
        + @"|compartir|loading|like this|share (this|on|via).{0,20}|(\d+ )?(comments?|shares?|kommentare?)"
        + @"|\d+ min(ute)?s? read";

    private const string Elsewhere =
        "related( (articles?|stor(y|ies)|posts?|content|coverage|news|links?|videos?|reading))?"
        + "|read (more|next|also)|also read|see (also|more)|more( (from|on|stories|like this|news).{0,40})?"
        + "|you (may|might) (also )?(like|be interested).{0,20}|recommended.{0,20}|don.t miss|trending.{0,12}"
        + "|most (read|popular)|watch|up next|lesen sie (auch|mehr).{0,20}|mehr zum thema.{0,30}|auch interessant"
        + "|ähnliche (artikel|beiträge)|weiterlesen|das könnte .{0,40}|(à |a )?lire (aussi|également)"
        + "|sur le même sujet|lee?a? también|te puede interesar|leia (também|mais)|veja também|leggi anche"
        + "|czytaj (też|także|również)|zobacz (też|także)|читайте также|相关(阅读|文章|新闻)|関連記事";

    private const string Appeal =
        @"(sign up|subscribe)\b.{0,80}\b(newsletters?|inbox|our .{0,20}(channel|updates|alerts))"
        + @"|newsletter.{0,40}(sign up|subscribe|abonnieren)|^\W*click here\b"
        + @"|\b(follow|like) (us|me|him|her|them|@?\w+( \w+){0,2}) on (twitter|facebook|instagram)"
        + @"|all rights reserved|alle rechte vorbehalten|^\W*(©|copyright (©|\d{4})).{0,100}$"
        + "|(please enable|aktivieren sie).{0,20}javascript|your browser does not support";

    // These are plain words, and so count only at an article's end.
    private const string Farewell =
        @"\b(subscribe|sign up|newsletter|follow (us|me|him|her|@)|download (our|the) .{0,20}app|donate"
        + "|support (us|our)|be reached|(contact|e-?mail|reach) (us|me|him|her|the (author|writer|reporter))"
        + @"|in the comments|abonnier\w+|folgen sie uns|abonnez-vous|suscríbete|síguenos|assine|подписывайтесь)\b"
        + @"|\w@\w+\.\w|^@\w+$";

    private const string Filing =
        @"^\W*(tagged|filed under|posted (in|on|by)|veröffentlicht (am|in|unter))\b"
        + @"|^\W*(tags?|categor(y|ies)|topics|schlagworte|schlagwörter|kategorien?)\s*(:|$)"
        + @"|^\W*((photo|image|picture|foto|bild)s?( credits?| source)?|cr[eé]dit[os]*( photos?)?)\s*:";

    /// <summary>The whole line is a label such as "Advertisement" or "Share".</summary>
    public static bool IsLabel(string line) => Label().IsMatch(line);

    /// <summary>The whole line is a heading such as "Related articles".</summary>
    public static bool AnnouncesOtherPages(string line) => ElsewhereHeading().IsMatch(line);

    /// <summary>The line starts as "Read more: …" does.</summary>
    public static bool PointsElsewhere(string line) => ElsewherePrefix().IsMatch(line);

    /// <summary>The line asks the reader to subscribe or follow, or states rights or categories.</summary>
    public static bool IsNotice(string line) => Notice().IsMatch(line);

    /// <summary>The line asks for something, or says whom to write to.</summary>
    public static bool IsFarewell(string line) => FarewellWords().IsMatch(line);

    [GeneratedRegex(Farewell, Options)]
    private static partial Regex FarewellWords();

    [GeneratedRegex($@"^\W*({Advertisement}|{Button})\W*$", Options)]
    private static partial Regex Label();

    [GeneratedRegex($@"^\W*({Elsewhere})\W*$", Options)]
    private static partial Regex ElsewhereHeading();

    [GeneratedRegex($@"^\W*({Elsewhere})\s*[:：|>»–—-]", Options)]
    private static partial Regex ElsewherePrefix();

    [GeneratedRegex($"{Appeal}|{Filing}", Options)]
    private static partial Regex Notice();
}
