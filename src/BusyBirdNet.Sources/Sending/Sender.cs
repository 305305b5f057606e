using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Sending;

/// <summary>Speaks to one network for its accounts. It sends through its <see cref="SendContext"/> alone, and fails with a <see cref="SourceException"/>.</summary>
internal abstract partial class Sender
{
    /// <summary>What holds until the server has been asked.</summary>
    public virtual Profile Assumed { get; } = new();

    /// <summary>Sources on one login are one account. A password is kept out of its id, which is shown.</summary>
    public virtual IEnumerable<Account> AccountsOf(IEnumerable<Source> sources, Permit permit) =>
        from source in sources.OrderBy(source => source.Health.NeedsLogin)
        let settings = (source.Settings with { Type = source.Type }).Completed()
        let login = !HasLogin(settings) ? null
        : settings.HasLogin ? settings.Username?.TrimStart('@').ToUpperInvariant() ?? ""
        : settings.Token is { Length: > 0 } token ? token
        : string.Join('\n', settings.Headers.Values.Order(StringComparer.Ordinal))
        group (Source: source, Settings: settings, HasLogin: login is not null) by ShortHash.Of(
            settings.Type,
            settings.Site.AbsoluteUri,
            login is null ? null : "login",
            login
        )[..10] into same
        select new Account(
            same.Key,
            this,
            same.First().Settings,
            [.. same.Select(member => member.Source)],
            same.First().HasLogin
        );

    /// <summary>Whether the text has the form of the network's ids. Nothing else is put into a request, as a script can forge a status.</summary>
    public abstract bool IsId(string text);

    /// <summary>The id that a post of this server has as a status.</summary>
    public abstract string? StatusId(Account account, string id);

    /// <summary>The network's own id of a status, if the account's server knows it by one.</summary>
    public virtual string? Locate(Account account, JsonElement status) =>
        status.Original().Text("id") is { } id && IsId(id) && status.Text("id") == StatusId(account, id) ? id : null;

    public virtual bool IsOwn(Profile profile, JsonElement status) =>
        profile.UserId is not null && status.Field("user").Text("id") == profile.UserId;

    public virtual bool MayRepost(JsonElement status) => status.Audience() <= Visibility.Unlisted;

    /// <summary>What a reply must start with to reach the author. Empty if the text has it already.</summary>
    public virtual string Opening(Profile profile, JsonElement status, string text) =>
        status.Field("user").Text("screen_name") is { } name
        && Handle().IsMatch(name)
        && !IsOwn(profile, status)
        && !Handles()
            .Matches(text)
            .Any(mention => mention.ValueSpan[1..].Equals(name, StringComparison.OrdinalIgnoreCase))
            ? $"@{name} "
            : "";

    /// <summary>The length that <see cref="Profile.Limit"/> bounds.</summary>
    public virtual int Measure(Account account, Profile profile, Draft draft) =>
        TextLength.CodePoints(draft.Text ?? "");

    /// <summary>A rule that the declaration cannot state and the draft breaks, as a sentence.</summary>
    public virtual string? Check(Draft draft, DateTimeOffset now) => null;

    public abstract Task<Profile> IdentifyAsync(SendContext call);

    public abstract Task<SendReceipt> SendAsync(SendContext call, SendOperation deed);

    /// <summary>One post, as a status.</summary>
    public abstract Task<JsonElement> ShowAsync(SendContext call, string id);

    /// <summary>The statuses of its conversation, in any order.</summary>
    /// <param name="known">The post as a status, if it is at hand.</param>
    public abstract IAsyncEnumerable<JsonElement> ThreadAsync(SendContext call, string id, JsonElement known);

    /// <summary>A post as it was written, to start an edit from.</summary>
    public virtual async Task<Draft> DraftOfAsync(SendContext call, string id) =>
        new((await ShowAsync(call, id)).Text("text"));

    protected virtual bool HasLogin(SourceSettings settings) => settings.HasCredentials;

    [GeneratedRegex(@"^\w[\w.-]{0,99}(@[\w.:-]{1,200})?\z")]
    private static partial Regex Handle();

    [GeneratedRegex(@"(?<![\w/@])@\w+([.-]+\w+)*(@\w+([.:-]+\w+)*)?", RegexOptions.ExplicitCapture)]
    private static partial Regex Handles();
}

/// <summary>One action of one account, checked and ready to go.</summary>
/// <param name="Id">The network's id of the post that is acted on; null for a reply from another network.</param>
internal sealed record SendOperation(Verb Verb, Draft Draft, Profile Profile, string? Id)
{
    /// <summary>The status that is answered.</summary>
    public JsonElement Answered { get; init; }

    public PinColor Color { get; init; }

    public string? Registry { get; init; }

    /// <summary>What the network made when this post was liked or reposted from here.</summary>
    public string? Made { get; init; }

    /// <summary>The same in every try, as <see cref="Begun"/> is.</summary>
    public string Nonce { get; init; } = "";

    public DateTimeOffset Begun { get; init; }

    /// <summary>An earlier try may have arrived.</summary>
    public bool IsRetry { get; init; }
}

/// <param name="Id">Of what the network made.</param>
/// <param name="Status">The post as it now is.</param>
internal sealed record SendReceipt(string? Id = null, string? Url = null, JsonElement? Status = null)
{
    public static SendReceipt Done { get; } = new();

    public static SendReceipt Of(JsonElement status) =>
        new(status.Original().Text("id"), status.Field("busybird").Text("status_permalink"), status);
}
