using System.Text.Json;
using BusyBirdNet.Cards;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Dashboard.Composing;

/// <summary>
/// Renders a card's network bar: the buttons that the post's network declares and that apply to this post.
/// </summary>
internal sealed class NetworkActions(
    IStatusStore store,
    TimelineCatalog timelines,
    Accounts accounts,
    Profiles profiles,
    Reactions reactions
)
{
    private const int EmptyBarCacheBytes = 256 * 1024;

    private static readonly Verb[] ButtonOrder = [Verb.Reply, Verb.Repost, Verb.Like, Verb.Pin, Verb.Edit, Verb.Delete];

    // The statuses that were found to have no bar while there is no account. Only an edit can change that.
    private readonly RecentCache<(long Sequence, ushort Revision), string> emptyBars = new(EmptyBarCacheBytes, _ => 0);

    /// <summary>Covers every timeline, as only the owner reaches the dashboard.</summary>
    public Permit OwnerPermit => new(timelines.All, IsLimited: false);

    /// <summary>Gives a renderer for the bars of one page of cards, so that the accounts are looked up once.</summary>
    public Func<StatusEntry, string> CreatePageRenderer()
    {
        var available = accounts.Within(OwnerPermit);
        if (available.Count == 0)
        {
            return RenderWithoutAccounts;
        }

        return entry => RenderStored(entry, available);
    }

    /// <summary>The post's bar, or nothing if it would have no button.</summary>
    public string Render(Target post, bool withThread)
    {
        var offer = reactions.OfferFor(post);
        var hasThreadButton = withThread && Threads.MayHave(post);
        if (offer.Verbs.Count == 0 && !hasThreadButton)
        {
            return "";
        }

        var accountName = post.Account is { HasLogin: true } account ? profiles.NameOf(account) : null;
        var nameJson = JsonSerializer.Serialize(NameOf(post), SettingsJson.Options);

        var html = new HtmlBuilder();
        html.Add($"<span class=\"bb-talk\" data-name=\"{nameJson}\"");
        html.Add($" data-post=\"{post.Status.Text("id")}\" data-who=\"{accountName}\"");
        html.Add($" data-author=\"{post.Status.Field("user").Text("screen_name")}\"");
        html.Add($" data-verbs=\"{string.Join(' ', offer.Verbs.Select(Verbs.Name))}\"");
        html.AddTrusted(offer.IsSettled ? ">" : " data-unsettled>");
        foreach (var verb in ButtonOrder)
        {
            if (offer.Verbs.Contains(verb))
            {
                // Only a post that has an account is offered any verb.
                var button = ButtonFor(verb, post.Account!, offer);
                AddButton(html, button, title: $"{button.Label} as {accountName}");
            }
        }

        if (hasThreadButton)
        {
            var button = new Button(Action: "thread", Icon: "thread", "Thread", " aria-expanded=\"false\"");
            AddButton(html, button, title: button.Label);
        }

        return html.AddTrusted("</span>").ToString();
    }

    private string RenderStored(StatusEntry entry, IReadOnlyList<Account> available)
    {
        if (store.Load(entry) is not { } status)
        {
            return "";
        }

        return Render(Target.Of(status.ToElement(), available, entry), withThread: true);
    }

    /// <summary>
    /// With no account, the only possible button is the thread of a stored reply. Nothing but the body tells whether a
    /// status is one, so the body is loaded once, and parsed only if it may name a thread.
    /// </summary>
    private string RenderWithoutAccounts(StatusEntry entry)
    {
        var key = (entry.Sequence, entry.Revision);
        if (emptyBars.Find(key) is not null || store.Load(entry) is not { } status)
        {
            return "";
        }

        var bar = "";
        if (MayNameThread(status.Body))
        {
            bar = Render(Target.Of(status.ToElement(), [], entry), withThread: true);
        }

        if (bar.Length == 0)
        {
            emptyBars.Keep(key, bar);
        }

        return bar;
    }

    /// <summary>False only if the JSON has none of the members that <see cref="Threads.MayHave"/> reads.</summary>
    private static bool MayNameThread(ReadOnlySpan<byte> json)
    {
        if (json.IndexOf("\"in_reply_to_status_id"u8) >= 0 || json.IndexOf("\"thread\""u8) >= 0)
        {
            return true;
        }

        // A body is stored as it was posted, so the letters of a name may be written as escapes.
        return json.IndexOf(@"\u005"u8) >= 0 || json.IndexOf(@"\u006"u8) >= 0 || json.IndexOf(@"\u007"u8) >= 0;
    }

    private PostName NameOf(Target post)
    {
        if (post.Entry is null)
        {
            return new PostName(On: post.Account?.Id, Id: post.Id);
        }

        return new PostName(timelines.Find(post.Entry.TimelineId)?.Name, post.Entry.Id);
    }

    private static Button ButtonFor(Verb verb, Account account, Offer offer) =>
        verb switch
        {
            Verb.Reply => new Button(Action: "reply", Icon: "reply", "Reply"),
            Verb.Repost => RepostButton(account, offer),
            Verb.Like => LikeButton(account, offer),
            Verb.Pin => PinButton(account, offer),
            Verb.Edit => new Button(Action: "edit", Icon: "pen", "Edit"),
            Verb.Delete => new Button(Action: "delete", Icon: "bin", "Delete"),
            _ => throw new ArgumentOutOfRangeException(nameof(verb)),
        };

    private static Button RepostButton(Account account, Offer offer) =>
        new(Action: "repost", Icon: "repost", account.Abilities.RepostLabel, AriaPressed(offer.Reposted));

    private static Button LikeButton(Account account, Offer offer)
    {
        var label = account.Abilities.LikeLabel;
        if (label == "Star")
        {
            // The card also has the reader's own star, which sends nothing.
            label = $"Star on {account.Kind.Label}";
        }

        return new Button(Action: "like", Icon: "heart", label, AriaPressed(offer.Liked));
    }

    // The action is "flag", as "pin" is the reader's own pin.
    private static Button PinButton(Account account, Offer offer)
    {
        var attributes = $"{AriaPressed(offer.Pin != PinColor.None)} data-pin=\"{offer.Pin.Name()}\"";
        return new Button(Action: "flag", Icon: "flag", $"Pin on {account.Kind.Label}", attributes);
    }

    private static string AriaPressed(bool isPressed) =>
        isPressed ? " aria-pressed=\"true\"" : " aria-pressed=\"false\"";

    private static void AddButton(HtmlBuilder html, Button button, string title)
    {
        html.Add($"<button type=\"button\" class=\"bb-tool\" data-do=\"{button.Action}\"");
        html.Add($" title=\"{title}\" aria-label=\"{button.Label}\"");
        html.AddTrusted(button.Attributes);
        html.Add($"><svg class=\"bb-icon\" aria-hidden=\"true\"><use href=\"#i-{button.Icon}\"/></svg></button>");
    }

    /// <param name="Attributes">Trusted markup for the button's state.</param>
    private readonly record struct Button(string Action, string Icon, string Label, string Attributes = "");
}
