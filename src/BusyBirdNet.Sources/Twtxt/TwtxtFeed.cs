using BusyBirdNet.Core.Html;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Parsing;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Twtxt;

/// <summary>Whose posts a file holds.</summary>
/// <param name="Url">What ids are made from.</param>
/// <param name="OtherUrls">What a registry may know it by.</param>
internal sealed record TwtxtFeed(
    string Url,
    string[] OtherUrls,
    string HashUrl,
    string Nick,
    Uri? Page,
    Uri? Avatar,
    bool IsPrivate
)
{
    public static TwtxtFeed Of(TwtxtFile file, SourceSettings settings, Uri fetchedFrom)
    {
        // Without the query, which may hold a key.
        var (asked, ended) = (settings.DisplayUrl(), fetchedFrom.GetLeftPart(UriPartial.Path));
        string[] urls = [.. file.PlausibleUrls.Take(4).Append(asked).Append(ended).Distinct()];
        var nick = settings.Nick
            ?? FeedText.Line(file.Metadata["nick"].FirstOrDefault())
            ?? TwtPosts.NickOf(settings.Address);
        var avatar = Links.Resolve(file.Metadata["avatar"].FirstOrDefault(), new Uri(ended));
        return new TwtxtFeed(
            urls[0],
            urls[1..],
            file.Url ?? settings.Url,
            nick,
            WebAddress.Parse(urls[0]),
            avatar,
            settings.IsConfidential
        );
    }

    /// <param name="from">Where the file was saved from, if that is known.</param>
    public static TwtxtFeed OfSaved(TwtxtFile file, Uri? from, string? nick)
    {
        if ((from ?? WebAddress.Parse(file.PlausibleUrls.FirstOrDefault())) is { } address)
        {
            return Of(
                file,
                new SourceSettings
                {
                    Url = address.AbsoluteUri,
                    Nick = nick,
                    IsFromThirdParty = from is null,
                },
                address
            );
        }

        nick ??= FeedText.Line(file.Metadata["nick"].FirstOrDefault()) ?? TwtxtSource.Kind.Name;
        return new TwtxtFeed(
            nick,
            [],
            file.Url ?? "",
            nick,
            null,
            WebAddress.Parse(file.Metadata["avatar"].FirstOrDefault()),
            IsPrivate: false
        );
    }

    /// <param name="earlierId">The id that a post had before it was edited.</param>
    public IReadOnlyList<ListedStatus> List(
        IReadOnlyList<Twt> twts,
        DateTimeOffset floor,
        StatusOrigin origin,
        Func<Twt, string?> earlierId
    )
    {
        string IdOf(Twt twt) => earlierId(twt) ?? twt.Id(Url);

        var byHash = new Lazy<ILookup<string, Twt>>(() => twts.ToLookup(twt => twt.Hash(HashUrl)));
        var author = new Author(Page?.OriginalString, Nick, null, Avatar, Page);
        Post Read(Twt twt) =>
            TwtPosts.Read(twt, IdOf(twt), author, twt.Hash(HashUrl), hash =>
                byHash.Value[hash].Select(root => new ReplyParent(IdOf(root), Nick, null)).FirstOrDefault()
            );

        return
        [
            .. twts.Where(twt => twt.Time >= floor)
                .Select(twt => new ListedStatus(IdOf(twt), () =>
                    (Read(twt) with { Visibility = IsPrivate ? Visibility.Private : Visibility.Public }).ToStatus(
                        origin
                    )
                )
                {
                    Version = twt.Text,
                    Supersedes = RegistrySource.Kind.Name,
                    Aliases = [.. OtherUrls.Select(twt.Id)],
                }),
        ];
    }
}
