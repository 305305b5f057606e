using BusyBirdNet.Core.Html;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Twtxt;

/// <summary>Whose posts a twtxt file holds. It is stored in the source's cursor.</summary>
/// <param name="Url">The address that status ids are made from.</param>
/// <param name="OtherUrls">Other addresses by which a registry may know the file.</param>
/// <param name="HashUrl">The address that twt hashes are made from.</param>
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
    private const int MaxDeclaredUrls = 4;

    public static TwtxtFeed Of(TwtxtFile file, SourceSettings settings, Uri fetchedFrom)
    {
        // Both are without the query, which may hold a key.
        var requestedUrl = settings.DisplayUrl();
        var finalUrl = fetchedFrom.GetLeftPart(UriPartial.Path);

        var declaredUrls = file.PlausibleUrls.Take(MaxDeclaredUrls);
        var urls = declaredUrls.Append(requestedUrl).Append(finalUrl).Distinct().ToArray();
        return new TwtxtFeed(
            Url: urls[0],
            OtherUrls: urls[1..],
            HashUrl: file.Url ?? settings.Url,
            Nick: settings.Nick ?? file.Nick ?? TwtPosts.NickOf(settings.Address),
            Page: WebAddress.Parse(urls[0]),
            Avatar: Links.Resolve(file.Avatar, new Uri(finalUrl)),
            IsPrivate: settings.IsConfidential
        );
    }

    /// <param name="from">Where the file was saved from, if that is known.</param>
    public static TwtxtFeed OfSaved(TwtxtFile file, Uri? from, string? nick)
    {
        var address = from ?? WebAddress.Parse(file.PlausibleUrls.FirstOrDefault());
        if (address is not null)
        {
            var settings = new SourceSettings
            {
                Url = address.AbsoluteUri,
                Nick = nick,
                IsFromThirdParty = from is null,
            };
            return Of(file, settings, address);
        }

        // With no address, the nick stands in for one in the ids.
        nick ??= file.Nick ?? TwtxtSource.Kind.Name;
        return new TwtxtFeed(
            Url: nick,
            OtherUrls: [],
            HashUrl: file.Url ?? "",
            Nick: nick,
            Page: null,
            Avatar: WebAddress.Parse(file.Avatar),
            IsPrivate: false
        );
    }

    /// <param name="floor">Posts dated before this are left out.</param>
    /// <param name="earlierId">Gives the id that a post had before it was edited.</param>
    public IReadOnlyList<ListedStatus> List(
        IReadOnlyList<Twt> twts,
        DateTimeOffset floor,
        StatusOrigin origin,
        Func<Twt, string?> earlierId
    )
    {
        var twtsByHash = new Lazy<ILookup<string, Twt>>(() => twts.ToLookup(twt => twt.Hash(HashUrl)));
        var author = new Author(Page?.OriginalString, Nick, null, Avatar, Page);
        var visibility = IsPrivate ? Visibility.Private : Visibility.Public;
        return [.. twts.Where(twt => twt.Time >= floor).Select(ToListedStatus)];

        string IdOf(Twt twt) => earlierId(twt) ?? twt.Id(Url);

        ListedStatus ToListedStatus(Twt twt) =>
            new(IdOf(twt), () => ReadPost(twt).ToStatus(origin))
            {
                Version = twt.Text,
                Supersedes = RegistrySource.Kind.Name,
                Aliases = [.. OtherUrls.Select(twt.Id)],
            };

        Post ReadPost(Twt twt)
        {
            var post = TwtPosts.Read(twt, IdOf(twt), author, twt.Hash(HashUrl), FindRoot);
            return post with { Visibility = visibility };
        }

        ReplyParent? FindRoot(string hash)
        {
            var root = twtsByHash.Value[hash].FirstOrDefault();
            return root is null ? null : new ReplyParent(IdOf(root), Nick, null);
        }
    }
}
