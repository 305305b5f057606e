using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Posts;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Sources.Twtxt;

/// <summary>Writes into the owner's own file, which is the one account of twtxt.</summary>
internal sealed partial class TwtxtSender(OwnTwtxt file, SourceCatalog catalog) : Sender
{
    private const int AccountIdLength = 10;

    public static Abilities Abilities { get; } =
        new(Verb.Post, Verb.Reply, Verb.Delete, Verb.Register, Verb.Quote)
        {
            Sender = typeof(TwtxtSender),
            HasServer = false,
        };

    public override Profile DefaultProfile => new(file.Url, file.Nick) { KeyMinutes = int.MaxValue };

    // The file belongs to no timeline. Its sources are those that read it back.
    public override IEnumerable<Account> AccountsOf(IEnumerable<Source> sources, Permit permit)
    {
        if (!file.IsOn || permit.IsLimited)
        {
            return [];
        }

        var id = ShortHash.Of(file.Url, file.Nick)[..AccountIdLength];
        var settings = new SourceSettings { Type = TwtxtSource.Kind.Name, Url = file.Url };
        var readers = sources.Where(source => source.Settings.DisplayUrl() == file.Url);
        return [new Account(id, this, settings, [.. readers], hasLogin: true)];
    }

    public override bool IsId(string text) => ValidHash().IsMatch(text);

    public override string? StatusId(Account account, string id) => Find(id)?.Id(file.Url);

    public override string? FindPostId(Account account, JsonElement status)
    {
        var id = status.Text("id");
        var isTwt = id is not null && id.StartsWith("twtxt:", StringComparison.Ordinal);
        if (!isTwt || status.Original().Address("feed") is null)
        {
            return null;
        }

        // A post that came through a registry has no hash, but its author can still be mentioned.
        var hash = status.Original().Text("id");
        return hash is not null && IsId(hash) ? hash : id;
    }

    public override string ReplyPrefix(Profile profile, JsonElement status, string text)
    {
        var original = status.Original();
        return MissingSubject(original, text) + MissingMention(original, text);
    }

    public override Task<Profile> IdentifyAsync(SendContext context) => Task.FromResult(DefaultProfile);

    public override async Task<SendReceipt> SendAsync(SendContext context, SendOperation operation)
    {
        switch (operation.Verb)
        {
            case Verb.Register:
                await RegisterAsync(context, operation.Registry!);
                return SendReceipt.Done;
            case Verb.Delete:
                var deleted = Require(operation.Id!);
                await file.RemoveAsync(deleted);
                return ToReceipt(context, deleted);
            default:
                var added = await file.AddAsync(operation.Nonce, operation.Draft.Text!);
                return ToReceipt(context, added);
        }
    }

    public override Task<JsonElement> ReadPostAsync(SendContext context, string id) =>
        Task.FromResult(ToStatus(context, Require(id)));

    // No server has a whole thread. What the owner wrote is added to what the sources brought.
    public override IAsyncEnumerable<JsonElement> ReadThreadAsync(SendContext context, string id, JsonElement known)
    {
        var rootHash = known.Original().Text("subject") ?? id;
        var twts = file.Twts.Where(twt => HasSubject(twt.Text, rootHash) || twt.Hash(file.Url) == rootHash);
        return twts.Select(twt => ToStatus(context, twt)).ToAsyncEnumerable();
    }

    private static bool HasSubject(string text, string hash) => text.Contains($"(#{hash})", StringComparison.Ordinal);

    [GeneratedRegex(@"^[A-Za-z0-9_-]{1,64}\z")]
    private static partial Regex ValidHash();

    /// <summary>The subject that puts a reply into its thread. Empty if the text has it, or if there is none.</summary>
    private string MissingSubject(JsonElement original, string text)
    {
        var rootHash = original.Text("subject") ?? original.Text("id");
        if (rootHash is null || !IsId(rootHash) || HasSubject(text, rootHash))
        {
            return "";
        }

        return $"(#{rootHash}) ";
    }

    /// <summary>The mention of a post's author. Empty if the text has it, or if the author is the owner.</summary>
    private string MissingMention(JsonElement original, string text)
    {
        var feedUrl = original.Address("feed")!.AbsoluteUri;
        if (feedUrl == file.Url || text.Contains($"{feedUrl}>", StringComparison.Ordinal))
        {
            return "";
        }

        var nick = original.Text("nick");
        return nick is not null && RegisteredUsers.IsNick(nick) ? $"@<{nick} {feedUrl}> " : $"@<{feedUrl}> ";
    }

    private Twt? Find(string id) => file.Twts.LastOrDefault(twt => twt.Id(file.Url) == id || twt.Hash(file.Url) == id);

    private Twt Require(string id) =>
        Find(id) ?? throw new SourceException("Your own twtxt file has no such post.") { Status = 404 };

    private SendReceipt ToReceipt(SendContext context, Twt twt) =>
        SendReceipt.Of(ToStatus(context, twt)) with
        {
            Url = file.Url,
        };

    private JsonElement ToStatus(SendContext context, Twt twt)
    {
        var author = new Author(file.Url, file.Nick, null, null, new Uri(file.Url));
        var post = TwtPosts.Read(twt, twt.Id(file.Url), author, twt.Hash(file.Url), findRoot: _ => null);
        return post.ToStatus(context.Origin);
    }

    private async Task RegisterAsync(SendContext context, string registryUrl)
    {
        var registry = RegistrySettingsFor(registryUrl);
        var target = RegistrySource.TargetFor(registry, "users", ("url", file.Url), ("nickname", file.Nick));
        var request = new FetchRequest(target, Credentials.Of(registry)) { Accept = "text/plain" };
        await context.WriteAsync(HttpMethod.Post, request);
    }

    // A send token must not aim a request into the owner's network, so a private address has to be that of a source.
    private SourceSettings RegistrySettingsFor(string url)
    {
        var untrusted = new SourceSettings
        {
            Type = RegistrySource.Kind.Name,
            Url = url,
            IsFromThirdParty = true,
        }.Completed();
        var registrySources = catalog.All.Where(source => source.Type == RegistrySource.Kind.Name);
        var trusted = registrySources
            .Select(source => (source.Settings with { Type = source.Type }).Completed())
            .FirstOrDefault(settings => settings.Site == untrusted.Site);
        return trusted ?? untrusted;
    }
}
