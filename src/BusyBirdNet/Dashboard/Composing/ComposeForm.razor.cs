using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Sending;
using Microsoft.AspNetCore.Components;

namespace BusyBirdNet.Dashboard.Composing;

/// <summary>The compose box's form, built from what the networks declare. <c>compose.js</c> runs it.</summary>
public partial class ComposeForm
{
    [Parameter]
    public Verb Action { get; set; }

    /// <summary>The post that is replied to, quoted or edited.</summary>
    [Parameter]
    public Target? Post { get; set; }

    /// <summary>The accounts to choose from. The first is ticked.</summary>
    [Parameter, EditorRequired]
    public IReadOnlyList<Account> Accounts { get; set; } = [];

    /// <summary>What the form starts with.</summary>
    [Parameter, EditorRequired]
    public Draft Draft { get; set; } = null!;

    [Inject]
    private Profiles Profiles { get; set; } = null!;

    private string Title =>
        Action switch
        {
            Verb.Reply => "Reply",
            Verb.Quote => "Quote",
            Verb.Edit => "Edit your post",
            _ => "New post",
        };

    private List<Visibility> Visibilities
    {
        get
        {
            var declared = Accounts.SelectMany(account => account.Abilities.VisibilitiesFor(Profiles.Known(account)));
            var initial = Draft.Visibility ?? Visibility.Public;
            return [.. declared.Append(initial).Distinct().Order()];
        }
    }

    private bool ShowsVisibility => Visibilities.Count > 1 && (Action != Verb.Edit || Draft.Visibility is not null);

    private int MaxPictures => Action == Verb.Edit ? 0 : Accounts.Max(account => account.Abilities.MaxPictures);

    private bool ShowsWarning =>
        !string.IsNullOrEmpty(Draft.Warning) || Accounts.Any(account => account.Abilities.TakesWarning);

    private IEnumerable<DraftField> ExtraFields => Accounts.SelectMany(account => account.Abilities.Fields).Distinct();

    private static string? AuthorOf(Target post) => post.Status.Field("user").Text("screen_name");

    private static string ValueOf(Visibility visibility) => visibility.ToString().ToLowerInvariant();

    private static string LabelOf(Visibility visibility) =>
        visibility switch
        {
            Visibility.Direct => "Direct: only those mentioned",
            Visibility.Local => "Local: only this server",
            Visibility.None => "Invisible: only you",
            _ => visibility.ToString(),
        };

    private List<Account> AccountsWith(DraftField field) =>
        [.. Accounts.Where(account => account.Abilities.Fields.Contains(field))];
}
