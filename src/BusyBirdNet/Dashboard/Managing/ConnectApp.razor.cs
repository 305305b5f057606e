using System.Globalization;
using BusyBirdNet.Access;
using BusyBirdNet.Configuration;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Dashboard.Controls;
using Microsoft.AspNetCore.Components;

namespace BusyBirdNet.Dashboard.Managing;

/// <summary>Makes a token for an app that syncs through the Google Reader API, and shows what to enter there.</summary>
public partial class ConnectApp
{
    private const string DefaultName = "Phone";

    private static readonly Choice[] ScopeChoices =
    [
        new(nameof(Scope.Write), "Read, mark and star"),
        new(nameof(Scope.Admin), "Also add and remove feeds"),
        new(nameof(Scope.Read), "Only read"),
    ];

    // Learning gives these levels, so they are offered before any item has them.
    private static readonly int[] UsualLevels = [0, 1, 2];

    private readonly Outcome outcome = new();
    private readonly HashSet<string> tickedTimelines = [];
    private string name = "";
    private string scope = nameof(Scope.Write);
    private string threshold = "";
    private TokenView? created;

    [Inject]
    private Tokens Tokens { get; set; } = null!;

    [Inject]
    private TimelineCatalog Timelines { get; set; } = null!;

    [Inject]
    private IStatusStore Store { get; set; } = null!;

    [Inject]
    private ServerConfiguration Configuration { get; set; } = null!;

    [Inject]
    private NavigationManager Navigation { get; set; } = null!;

    // With FreshRSS's path it suits every app, whether or not the app appends that path itself.
    private string Address => $"{Site.TrimEnd('/')}/api/greader.php";

    private string Site => Configuration.Settings.PublicUrl is { Length: > 0 } url ? url : Navigation.BaseUri;

    private bool IsOnlyOnThisMachine => new Uri(Site).IsLoopback;

    protected override void OnInitialized() => name = UnusedName();

    private List<Choice> ThresholdChoices()
    {
        var levels = Timelines.All.SelectMany(timeline => Store.Levels(timeline.Id)).Union(UsualLevels).Order();
        var texts = levels.Select(level => level.ToString(CultureInfo.InvariantCulture));
        return [new("", "Every level"), .. texts.Select(level => new Choice(level, $"Level {level} and up"))];
    }

    private string UnusedName()
    {
        var taken = Tokens.All.Select(token => token.Name).ToList();
        var numbered = Enumerable.Range(2, taken.Count).Select(number => $"{DefaultName} {number}");
        return numbered.Prepend(DefaultName).Except(taken).First();
    }

    private Task CreateAsync() =>
        outcome.RunAsync(() =>
        {
            var request = new TokenRequest
            {
                Name = name.Trim(),
                Scope = Enum.Parse<Scope>(scope),
                Timelines = [.. tickedTimelines],
                Threshold = threshold.Length == 0 ? null : int.Parse(threshold, CultureInfo.InvariantCulture),
            };
            created = Tokens.Create(request);
            name = UnusedName();
            return Task.CompletedTask;
        });
}
