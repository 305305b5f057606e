using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Rules;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Dashboard.Controls;
using BusyBirdNet.Text;
using Microsoft.AspNetCore.Components;

namespace BusyBirdNet.Dashboard.Rules;

/// <summary>The form for one rule. It previews the stored statuses that the query matches as it is typed.</summary>
public partial class RuleEditor
{
    private const int MaxCountedMatches = 100;
    private const int MaxListedMatches = 5;

    // A level action is the name of the rule's setting that takes the number.
    private const string AddLevel = "AddLevel";
    private const string SetLevel = "SetLevel";
    private const string LeaveLevel = "";

    private static readonly Choice[] LevelActions =
    [
        new(AddLevel, "Add to its level"),
        new(SetLevel, "Set its level"),
        new(LeaveLevel, "Leave its level"),
    ];

    private readonly Outcome outcome = new();

    private string queryText = "";
    private string name = "";
    private string levelAction = LeaveLevel;
    private string levelNumber = "";
    private string copyTo = "";
    private bool star;
    private bool ack;
    private bool drop;

    private bool isSearching;
    private IReadOnlyList<StatusEntry>? matches;
    private string? queryError;

    /// <summary>The rule's timeline, or null for a global rule.</summary>
    [Parameter]
    public Timeline? Scope { get; set; }

    [Parameter, EditorRequired]
    public Rule Rule { get; set; } = null!;

    [Parameter, EditorRequired]
    public Func<Rule, Task> OnSave { get; set; } = null!;

    /// <summary>Its argument says whether to apply the rules to the unread statuses.</summary>
    [Parameter]
    public EventCallback<bool> OnClose { get; set; }

    [Inject]
    private TimelineCatalog Timelines { get; set; } = null!;

    [Inject]
    private IStatusStore Store { get; set; } = null!;

    [Inject]
    private Search Search { get; set; } = null!;

    private IReadOnlyList<Choice> CopyTargets
    {
        get
        {
            var others = Timelines.All.Where(timeline => timeline.Id != Scope?.Id);
            return [new Choice("", "No other timeline"), .. Choice.OfTimelines(others)];
        }
    }

    protected override Task OnInitializedAsync()
    {
        name = Rule.Name ?? "";
        copyTo = Rule.CopyTo ?? "";
        star = Rule.Star;
        ack = Rule.Ack;
        drop = Rule.Drop;
        levelAction = LevelActionOf(Rule);
        levelNumber = Wording.Level(Rule.SetLevel ?? Rule.AddLevel ?? 1);
        return PreviewAsync(Rule.When);
    }

    private static string LevelActionOf(Rule rule)
    {
        if (rule.SetLevel is not null)
        {
            return SetLevel;
        }

        return rule.AddLevel is not null ? AddLevel : LeaveLevel;
    }

    private static string DescribeMatches(int count) =>
        count > MaxCountedMatches
            ? $"More than {MaxCountedMatches} stored statuses match."
            : $"{Wording.Statuses(count)} stored now would match.";

    private IEnumerable<Status> LoadFirst(IReadOnlyList<StatusEntry> entries) =>
        entries.Take(MaxListedMatches).Select(Store.Load).OfType<Status>();

    private Task OnQueryInputAsync(ChangeEventArgs change) => PreviewAsync(change.Value as string ?? "");

    // One search runs at a time. If the text changes meanwhile, the running call searches again for the latest.
    private async Task PreviewAsync(string text)
    {
        queryText = text;
        if (isSearching)
        {
            return;
        }

        isSearching = true;
        string? searchedText = null;
        while (searchedText != queryText)
        {
            searchedText = queryText;
            await FindMatchesAsync(searchedText);
        }

        isSearching = false;
    }

    private async Task FindMatchesAsync(string text)
    {
        if (string.IsNullOrWhiteSpace(text))
        {
            matches = null;
            queryError = null;
            return;
        }

        var timelines = Timelines.All.Where(timeline => Scope is null || timeline.Id == Scope.Id);
        var within = new StatusQuery([.. timelines.Select(timeline => timeline.Id)]) { ByDate = true };
        try
        {
            matches = await Task.Run(() => Search.Find(Query.Parse(text), within, MaxCountedMatches + 1));
            queryError = null;
        }
        catch (RefusedException refusal)
        {
            queryError = refusal.Message;
        }
    }

    private Task CancelAsync() => OnClose.InvokeAsync(false);

    private async Task SaveAsync(bool apply)
    {
        await outcome.RunAsync(() => OnSave(BuildRule()));
        if (!outcome.Failed)
        {
            await OnClose.InvokeAsync(apply);
        }
    }

    /// <summary>Reads the form with the same binder as the configuration, which also checks the rule.</summary>
    private Rule BuildRule()
    {
        var fields = new Dictionary<string, object>
        {
            ["When"] = queryText.Trim(),
            ["Name"] = name.Trim(),
            ["CopyTo"] = copyTo,
            ["Star"] = star,
            ["Ack"] = ack,
            ["Drop"] = drop,
        };
        if (levelAction != LeaveLevel)
        {
            fields[levelAction] = levelNumber;
        }

        var filledIn = fields.Where(field => field.Value is not "").ToDictionary();
        return SettingsBinder.Bind<Rule>(JsonSerializer.SerializeToElement(filledIn));
    }
}
