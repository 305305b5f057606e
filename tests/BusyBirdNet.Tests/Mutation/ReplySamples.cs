namespace BusyBirdNet.Tests.Mutation;

/// <summary>A reply of each network, with most of what its mapper knows.</summary>
internal static class ReplySamples
{
    public const string Mastodon =
        $$$"""[{{{Toot}}},{"id":"8","type":"favourite","account":{"acct":"jay"},"status":{"id":"3","content":"a"}},{"id":"7","account":{"acct":"owl@b.example"},"reblog":{"id":"2","content":"b"}}]""";

    public const string Bluesky = """
        {"cursor":"c","feed":[{"reason":{"$type":"app.bsky.feed.defs#reasonRepost","by":{"did":"did:plc:jay","handle":"jay.example"},"indexedAt":"2026-01-03T00:00:00Z"},
        "post":{"uri":"at://did:plc:wren/app.bsky.feed.post/3k","cid":"b","indexedAt":"2026-01-02T00:00:00Z","author":{"did":"did:plc:wren","handle":"wren.example","avatar":"https://a.example/w.png"},"labels":[{"src":"a","val":"!warn"}],
        "record":{"text":"😀 @jay #sea a.example","createdAt":"2026-01-02T00:00:00Z","langs":["en"],"reply":{"parent":{"uri":"at://did:plc:jay/app.bsky.feed.post/1"}},"facets":[
        {"index":{"byteStart":5,"byteEnd":9},"features":[{"$type":"app.bsky.richtext.facet#mention","did":"did:plc:jay"}]},{"index":{"byteStart":10,"byteEnd":14},"features":[{"$type":"app.bsky.richtext.facet#tag","tag":"sea"}]},
        {"index":{"byteStart":15,"byteEnd":24},"features":[{"$type":"app.bsky.richtext.facet#link","uri":"https://a.example/"}]}]},
        "embed":{"$type":"app.bsky.embed.recordWithMedia#view","media":{"$type":"app.bsky.embed.images#view","images":[{"fullsize":"https://a.example/a.png","alt":"A jay"}]},
        "record":{"record":{"uri":"at://did:plc:jay/app.bsky.feed.post/2","value":{"text":"b"},"embeds":[{"$type":"app.bsky.embed.external#view","external":{"uri":"https://a.example/c","title":"C"}}]}}}}}]}
        """;

    public const string Twitter = $"[{Tweet}]";

    public const string TwitterArchive = $$"""window.YTD.tweets.part0 = [{"tweet":{{Tweet}}}]""";

    public const string GnuSocial = """
        [{"id":5,"truncated":false,"text":"a","statusnet_html":"@<a href=\"https://g.example/jay\">jay</a> hi","statusnet_conversation_id":4,"in_reply_to_status_id":4,"is_local":true,"external_url":"https://g.example/notice/5",
        "attentions":[{"id":2,"screen_name":"jay","profileurl":"https://g.example/jay"}],"attachments":[{"url":"https://g.example/a.png","mimetype":"image/png"}],"user":{"id":1,"screen_name":"wren"}}]
        """;

    public const string TwitterXml = """
        <?xml version="1.0" encoding="UTF-8"?><statuses type="array" xmlns:georss="http://www.georss.org/georss"><status><created_at>Sat Feb 02 17:38:12 +0000 2013</created_at><id>12</id><text>#sea &amp;lt;3 &#40165;</text>
        <geo><georss:point>35.6 139.7</georss:point></geo><user><id>1</id><screen_name>wren</screen_name></user><entities><hashtags><hashtag start="0" end="4"><text>sea</text></hashtag></hashtags></entities></status></statuses>
        """;

    public const string AppNet = """
        {"meta":{"code":200,"more":false,"min_id":"5"},"data":[{"id":"5","thread_id":"4","reply_to":"4","num_replies":0,"created_at":"2013-02-02T00:00:00Z","text":"@jay 😀 #sea a.example","canonical_url":"https://a.example/5",
        "user":{"id":"1","username":"wren","avatar_image":{"url":"https://a.example/w.png"}},"entities":{"mentions":[{"name":"jay","id":"2","pos":0,"len":4}],"hashtags":[{"name":"sea","pos":7,"len":4}],"links":[{"url":"https://a.example/","pos":12,"len":9}]},
        "annotations":[{"type":"net.app.core.geolocation","value":{"latitude":35.6,"longitude":139.7}},{"type":"net.app.core.oembed","value":{"type":"photo","url":"https://a.example/a.png"}}]}]}
        """;

    public const string Pnut = """
        {"meta":{"code":200,"more":false},"data":[{"id":"6","pagination_id":"60","thread_id":"6","counts":{},"user":{"username":"jay"},"repost_of":{"id":"5","reply_to":"4","created_at":"2020-02-02T00:00:00Z",
        "content":{"text":"#sea","entities":{"tags":[{"text":"sea","pos":0,"len":4}]}},"raw":{"io.pnut.core.language":[{"language":"en"}],"io.pnut.core.geo":[{"coordinates":[139.7,35.6]}]}}}]}
        """;

    public const string TenCenturies = """
        {"meta":{"code":200,"text":false},"data":[{"guid":"a-1","type":"post.note","title":false,"content":"<p>@jay #sea https://a.example/x</p>","publish_unix":1700000000,"updated_unix":1700000001,"expires_unix":4000000000,
        "canonical_url":"https://a.example/note/1","reply_to":"https://a.example/note/0","persona":{"guid":"p","as":"@wren","avatar":"https://a.example/w.png"},"mentions":[{"as":"@jay","guid":"j"}],"tags":[{"name":"sea"}],
        "meta":{"geo":{"latitude":35.6,"longitude":139.7},"source":{"url":"https://a.example/s","title":"S"},"episode":{"file":"https://a.example/a.mp3","mime":"audio/mpeg"}}}]}
        """;

    public const string BusyBird =
        $$"""{"error":null,"statuses":[{{DocumentSamples.Status}},{{DocumentSamples.Article}}]}""";

    private const string Toot = """
        {"id":"9","created_at":"2026-01-02T03:04:05.000Z","url":"https://m.example/@wren/9","visibility":"public","spoiler_text":"Wet","in_reply_to_id":"4","in_reply_to_account_id":"2","edited_at":"2026-01-03T00:00:00Z",
        "content":"<p><a href=\"https://m.example/@jay\">@<span>jay</span></a> :owl: <a href=\"/tags/sea\">#sea</a></p>","account":{"id":"1","acct":"wren","url":"https://m.example/@wren","avatar":"https://m.example/w.png"},
        "mentions":[{"id":"2","acct":"jay","url":"https://m.example/@jay"}],"emojis":[{"shortcode":"owl","url":"https://m.example/o.png"}],"media_attachments":[{"type":"gifv","url":"https://m.example/a.mp4","preview_url":"https://m.example/a.png"}],
        "poll":{"votes_count":3,"expires_at":"2026-02-01T00:00:00Z","options":[{"title":"Yes","votes_count":3}]},"card":{"url":"https://a.example/c","title":"C"},"quote":{"state":"accepted","quoted_status":{"id":"1","content":"q"}}}
        """;

    private const string Tweet = """
        {"id_str":"12","created_at":"Sat Feb 02 17:38:12 +0000 2013","full_text":"😀 &amp; @jay #sea https://t.example/1","in_reply_to_status_id_str":"11","in_reply_to_screen_name":"jay","user":{"id":1,"screen_name":"wren"},
        "entities":{"user_mentions":[{"screen_name":"jay","indices":[8,12]}],"hashtags":[{"text":"sea","indices":["13","17"]}],"urls":[{"url":"https://t.example/1","expanded_url":"https://a.example/x","indices":[18,37]}]},
        "extended_entities":{"media":[{"media_url_https":"https://a.example/a.png","video_info":{"variants":[{"content_type":"video/mp4","bitrate":1,"url":"https://a.example/v.mp4"}]}}]},
        "coordinates":{"coordinates":[139.7,35.6]},"quoted_status":{"id":3,"text":"q"}}
        """;
}
