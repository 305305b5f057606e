using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources.Sending;

/// <summary>
/// Speaks to one network for its accounts. It sends only through its <see cref="SendContext"/>, and fails with a
/// <see cref="SourceException"/>.
/// </summary>
internal abstract class Sender
{
    private const int AccountIdLength = 10;

    /// <summary>The profile that is used until the server has been asked.</summary>
    public virtual Profile DefaultProfile { get; } = new();

    /// <summary>Sources with the same login on the same server are one account.</summary>
    public virtual IEnumerable<Account> AccountsOf(IEnumerable<Source> sources, Permit permit)
    {
        // An account uses the login of its first source, so sources whose login works come first.
        var logins = sources.OrderBy(source => source.Health.NeedsLogin).Select(ReadLogin);
        foreach (var group in logins.GroupBy(login => login.AccountId))
        {
            var first = group.First();
            Source[] members = [.. group.Select(login => login.Source)];
            yield return new Account(group.Key, this, first.Settings, members, first.HasLogin);
        }
    }

    /// <summary>
    /// Whether the text has the form of the network's ids. Nothing else is put into a request, as a script can forge a
    /// status.
    /// </summary>
    public abstract bool IsId(string text);

    /// <summary>The id that a post of this server has as a status.</summary>
    public abstract string? StatusId(Account account, string id);

    /// <summary>The network's id of a status, if the account's server knows it by one.</summary>
    public virtual string? FindPostId(Account account, JsonElement status)
    {
        var id = status.Original().Text("id");
        var isFromThisServer = id is not null && IsId(id) && status.Text("id") == StatusId(account, id);
        return isFromThisServer ? id : null;
    }

    /// <summary>Whether the profile's user wrote the status.</summary>
    public virtual bool IsAuthor(Profile profile, JsonElement status) =>
        profile.UserId is not null && status.Field("user").Text("id") == profile.UserId;

    public virtual bool MayRepost(JsonElement status) => status.Audience() <= Visibility.Unlisted;

    /// <summary>What a reply must start with to reach the author. Empty if the text has it already.</summary>
    public virtual string ReplyPrefix(Profile profile, JsonElement status, string text)
    {
        var author = status.Field("user").Text("screen_name");
        if (author is null || !Handles.IsValid(author) || IsAuthor(profile, status))
        {
            return "";
        }

        var isMentioned = Handles.MentionedIn(text).Contains(author, StringComparer.OrdinalIgnoreCase);
        return isMentioned ? "" : $"@{author} ";
    }

    /// <summary>False if nobody but its writer would see the post.</summary>
    public virtual bool ReachesAnyone(Account account, Profile profile, Draft draft) => true;

    /// <summary>The length of a draft, in the unit of <see cref="Profile.Limit"/>.</summary>
    public virtual int Measure(Account account, Profile profile, Draft draft) =>
        TextLength.CodePoints(draft.Text ?? "");

    /// <summary>Checks the rules that <see cref="Abilities"/> cannot state. Returns a sentence, or null.</summary>
    public virtual string? Check(Draft draft, DateTimeOffset now) => null;

    /// <summary>Checks a planned operation as a whole. Returns a sentence, or null.</summary>
    public virtual string? FindProblem(SendOperation operation) => null;

    /// <summary>False if a post with this id is of a kind that the verb cannot be done to.</summary>
    public virtual bool Offers(Verb verb, string id) => true;

    /// <summary>Asks the server who the user is, and what its limits are.</summary>
    public abstract Task<Profile> IdentifyAsync(SendContext context);

    public abstract Task<SendReceipt> SendAsync(SendContext context, SendOperation operation);

    /// <summary>Reads one post, as a status.</summary>
    public abstract Task<JsonElement> ReadPostAsync(SendContext context, string id);

    /// <summary>Reads the statuses of a post's conversation, in any order.</summary>
    /// <param name="known">The post as a status, if the caller has it.</param>
    public abstract IAsyncEnumerable<JsonElement> ReadThreadAsync(SendContext context, string id, JsonElement known);

    /// <summary>Reads a post as it was written, to start an edit from.</summary>
    public virtual async Task<Draft> ReadDraftAsync(SendContext context, string id)
    {
        var status = await ReadPostAsync(context, id);
        return new Draft(status.Text("text"));
    }

    /// <summary>Makes a script's own request. A network that signs, or takes no forms, overrides this.</summary>
    public virtual Task<FetchResponse> CallAsync(SendContext context, ApiCall call) =>
        context.CallAsync(call.Method, context.CreateRequest(call.Path, call.Query), call.Payload);

    protected virtual bool HasLogin(SourceSettings settings) => settings.HasCredentials;

    /// <summary>What tells one login from another. A password is left out, as the account's id is shown.</summary>
    private static string LoginKey(SourceSettings settings)
    {
        if (settings.HasLogin)
        {
            return settings.Username?.TrimStart('@').ToUpperInvariant() ?? "";
        }

        return string.IsNullOrEmpty(settings.Token)
            ? string.Join('\n', settings.Headers.Values.Order(StringComparer.Ordinal))
            : settings.Token;
    }

    private SourceLogin ReadLogin(Source source)
    {
        var settings = (source.Settings with { Type = source.Type }).Completed();
        var hasLogin = HasLogin(settings);
        var hash = hasLogin
            ? ShortHash.Of(settings.Type, settings.Site.AbsoluteUri, "login", LoginKey(settings))
            : ShortHash.Of(settings.Type, settings.Site.AbsoluteUri, null, null);
        return new SourceLogin(hash[..AccountIdLength], source, settings, hasLogin);
    }

    private sealed record SourceLogin(string AccountId, Source Source, SourceSettings Settings, bool HasLogin);
}
