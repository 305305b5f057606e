using System.Text.Json;
using BusyBirdNet.Cards;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Dashboard.Composing;

/// <summary>The buttons of a card that act on its network: those that the network declares and that apply to this post.</summary>
internal sealed class NetworkActions(
    IStatusStore store,
    TimelineCatalog timelines,
    Accounts accounts,
    Profiles profiles,
    Reactions reactions
)
{
    /// <summary>The dashboard is the owner's.</summary>
    public Permit Everything => new(timelines.All, IsLimited: false);

    /// <summary>Gives the bars of one page of cards, which share a look at the accounts.</summary>
    public Func<StatusEntry, string> ForPage()
    {
        var among = accounts.Within(Everything);
        return entry =>
            store.Load(entry) is { } status
                ? Render(Target.Of(status.ToElement(), among, entry), withThread: true)
                : "";
    }

    public string Render(Target post, bool withThread)
    {
        var offer = reactions.OfferFor(post);
        withThread &= Threads.MayHave(post);
        if (offer.Verbs.Count == 0 && !withThread)
        {
            return "";
        }

        var (can, who) = (
            post.Account?.Abilities,
            post.Account is { HasLogin: true } account ? profiles.NameOf(account) : null
        );
        var name = post.Entry is { } entry
            ? new PostName(timelines.Find(entry.TimelineId)?.Name, entry.Id)
            : new PostName(On: post.Account?.Id, Id: post.Id);
        var html = new HtmlBuilder()
            .Add(
                $"<span class=\"bb-talk\" data-name=\"{JsonSerializer.Serialize(name, SettingsJson.Options)}\" data-post=\"{post.Status.Text("id")}\" data-who=\"{who}\""
            )
            .AddTrusted(offer.IsSettled ? ">" : " data-unsettled>");
        void Button(string action, string icon, string label, string state) =>
            html.Add(
                    $"<button type=\"button\" class=\"bb-tool\" data-do=\"{action}\" title=\"{label}{(action == "thread" ? "" : $" as {who}")}\" aria-label=\"{label}\""
                )
                .AddTrusted(state)
                .Add($"><svg class=\"bb-icon\" aria-hidden=\"true\"><use href=\"#i-{icon}\"/></svg></button>");

        // The network's star and pin are named apart from the reader's own.
        (Verb Verb, string Action, string Icon, string Label, string State)[] buttons =
        [
            (Verb.Reply, "reply", "reply", "Reply", ""),
            (Verb.Repost, "repost", "repost", can?.RepostLabel ?? "", Pressed(offer.Reposted)),
            (
                Verb.Like,
                "like",
                "heart",
                can?.LikeLabel == "Star" ? $"Star on {post.Account!.Kind.Label}" : can?.LikeLabel ?? "",
                Pressed(offer.Liked)
            ),
            (
                Verb.Pin,
                "flag",
                "flag",
                $"Pin on {post.Account?.Kind.Label}",
                $"{Pressed(offer.Pin != PinColor.None)} data-pin=\"{offer.Pin.Name()}\""
            ),
            (Verb.Edit, "edit", "pen", "Edit", ""),
            (Verb.Delete, "delete", "bin", "Delete", ""),
        ];
        foreach (var (_, action, icon, label, state) in buttons.Where(button => offer.Verbs.Contains(button.Verb)))
        {
            Button(action, icon, label, state);
        }

        if (withThread)
        {
            Button("thread", "thread", "Thread", " aria-expanded=\"false\"");
        }

        return html.AddTrusted("</span>").ToString();
    }

    private static string Pressed(bool on) => $" aria-pressed=\"{(on ? "true" : "false")}\"";
}
