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
    public static Abilities Abilities { get; } =
        new(Verb.Post, Verb.Reply, Verb.Delete, Verb.Register) { Sender = typeof(TwtxtSender), HasServer = false };

    public override Profile Assumed => new(file.Url, file.Nick) { KeyMinutes = int.MaxValue };

    // The file belongs to no timeline. Its sources are those that read it back.
    public override IEnumerable<Account> AccountsOf(IEnumerable<Source> sources, Permit permit) =>
        file.IsOn && !permit.IsLimited
            ?
            [
                new Account(
                    ShortHash.Of(file.Url, file.Nick)[..10],
                    this,
                    new SourceSettings { Type = TwtxtSource.Kind.Name, Url = file.Url },
                    [.. sources.Where(source => source.Settings.DisplayUrl() == file.Url)],
                    hasLogin: true
                ),
            ]
            : [];

    public override bool IsId(string text) => Hash().IsMatch(text);

    public override string? StatusId(Account account, string id) => Find(id)?.Id(file.Url);

    // A post that came through a registry has no hash, but its author can still be mentioned.
    public override string? Locate(Account account, JsonElement status) =>
        status.Text("id") is { } id
        && id.StartsWith("twtxt:", StringComparison.Ordinal)
        && status.Original().Address("feed") is not null
            ? status.Original().Text("id") is { } hash && IsId(hash)
                ? hash
                : id
            : null;

    public override string Opening(Profile profile, JsonElement status, string text)
    {
        var (original, feed) = (status.Original(), status.Original().Address("feed")!.AbsoluteUri);
        var subject =
            (original.Text("subject") ?? original.Text("id")) is { } root
            && IsId(root)
            && !text.Contains($"(#{root})", StringComparison.Ordinal)
                ? $"(#{root}) "
                : "";
        var nick = original.Text("nick") is { } given && RegisteredUsers.IsNick(given) ? $"{given} " : "";
        return feed == file.Url || text.Contains($"{feed}>", StringComparison.Ordinal)
            ? subject
            : $"{subject}@<{nick}{feed}> ";
    }

    public override Task<Profile> IdentifyAsync(SendContext call) => Task.FromResult(Assumed);

    public override async Task<SendReceipt> SendAsync(SendContext call, SendOperation deed)
    {
        if (deed.Verb == Verb.Register)
        {
            await RegisterAsync(
                call,
                new SourceSettings
                {
                    Type = RegistrySource.Kind.Name,
                    Url = deed.Registry!,
                    IsFromThirdParty = true,
                }.Completed()
            );
            return SendReceipt.Done;
        }

        var twt = deed.Verb == Verb.Delete ? Require(deed.Id!) : await file.AddAsync(deed.Nonce, deed.Draft.Text!);
        await (deed.Verb == Verb.Delete ? file.RemoveAsync(twt) : Task.CompletedTask);
        return SendReceipt.Of(Status(call, twt)) with { Url = file.Url };
    }

    public override Task<JsonElement> ShowAsync(SendContext call, string id) =>
        Task.FromResult(Status(call, Require(id)));

    // No server has a whole thread. What the owner wrote is added to what the sources brought.
    public override IAsyncEnumerable<JsonElement> ThreadAsync(SendContext call, string id, JsonElement known)
    {
        var root = known.Original().Text("subject") ?? id;
        return file
            .Twts.Where(twt => twt.Text.Contains($"(#{root})", StringComparison.Ordinal) || twt.Hash(file.Url) == root)
            .Select(twt => Status(call, twt))
            .ToAsyncEnumerable();
    }

    [GeneratedRegex(@"^[A-Za-z0-9_-]{1,64}\z")]
    private static partial Regex Hash();

    private Twt? Find(string id) => file.Twts.LastOrDefault(twt => twt.Id(file.Url) == id || twt.Hash(file.Url) == id);

    private Twt Require(string id) =>
        Find(id) ?? throw new SourceException("Your own twtxt file has no such post.") { Status = 404 };

    private JsonElement Status(SendContext call, Twt twt) =>
        TwtPosts
            .Read(
                twt,
                twt.Id(file.Url),
                new Author(file.Url, file.Nick, null, null, new Uri(file.Url)),
                twt.Hash(file.Url),
                _ => null
            )
            .ToStatus(call.Origin);

    // A send token must not aim a request into the owner's network, so a private address has to be that of a source.
    private async Task RegisterAsync(SendContext call, SourceSettings named)
    {
        var registry = catalog
            .All.Where(source => source.Type == RegistrySource.Kind.Name)
            .Select(source => (source.Settings with { Type = source.Type }).Completed())
            .FirstOrDefault(known => known.Site == named.Site)
            ?? named;
        var request = new FetchRequest(
            RegistrySource.At(registry, "users", ("url", file.Url), ("nickname", file.Nick)),
            Credentials.Of(registry)
        )
        {
            Accept = "text/plain",
        };
        await call.WriteAsync(HttpMethod.Post, request);
    }
}
