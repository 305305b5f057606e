namespace BusyBirdNet.Sources.Bluesky;

/// <summary>Tells a domain from two words with a dot between. A link under a rare ending needs its https://.</summary>
internal static class TopLevelDomains
{
    private const string Countries = """
        ac ad ae af ag ai al am ao aq ar as at au aw ax az ba bb bd be bf bg bh bi bj bm bn bo br bs bt bw by bz ca cc
        cd cf cg ch ci ck cl cm cn co cr cu cv cw cx cy cz de dj dk dm do dz ec ee eg er es et eu fi fj fk fm fo fr ga
        gd ge gf gg gh gi gl gm gn gp gq gr gs gt gu gw gy hk hm hn hr ht hu id ie il im in io iq ir is it je jm jo jp
        ke kg kh ki km kn kp kr kw ky kz la lb lc li lk lr ls lt lu lv ly ma mc md me mg mh mk ml mm mn mo mp mq mr ms
        mt mu mv mw mx my mz na nc ne nf ng ni nl no np nr nu nz om pa pe pf pg ph pk pl pm pn pr ps pt pw py qa re ro
        rs ru rw sa sb sc sd se sg sh si sk sl sm sn so sr ss st su sv sx sy sz tc td tf tg th tj tk tl tm tn to tr tt
        tv tw tz ua ug uk us uy uz va vc ve vg vi vn vu wf ws ye yt za zm zw
        """;

    private const string Generic = """
        academy aero africa agency app art asia audio band bar berlin bike bio biz blog blue build business cafe camp
        care cat center chat church city click cloud club codes coffee com community company computer cool coop design
        dev digital directory earth eco edu education email energy engineering eus events exchange express family farm
        film finance fish fit foundation fun fund fyi gal gallery game games garden gay gle global google gov green
        group guide guru health help host house how icu inc info ink institute int international jobs land law lgbt
        life link live lol london love ltd market media meme mil mobi moe money museum music name net network news ngo
        ninja nyc one onl online ooo org page paris party photo photography photos pics pink pizza place plus press pro
        pub quest radio red report rest review rip rocks run school science scot services shop show site social
        software solutions space store stream studio style support systems team tech technology tips today tokyo tools
        top town travel tube university video vip vote wales watch website wiki win work works world wtf xyz zone
        """;

    private static readonly HashSet<string> All = [.. $"{Countries} {Generic}".Split([' ', '\r', '\n'])];

    public static bool Contains(string ending) => All.Contains(ending);
}
