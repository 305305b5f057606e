using BusyBirdNet.Access;
using BusyBirdNet.Dashboard.Controls;
using Microsoft.AspNetCore.Components;

namespace BusyBirdNet.Dashboard.Managing;

/// <summary>Lists, creates and revokes the API's tokens.</summary>
public partial class TokenList
{
    private static readonly Choice[] ScopeChoices =
    [
        new(nameof(Scope.Read), "Read"),
        new(nameof(Scope.Write), "Read, post and ack"),
        new(nameof(Scope.Admin), "Also manage timelines and sources"),
        new(nameof(Scope.Send), "Read, and send from your accounts"),
        new(nameof(Scope.Call), "Read, and do anything with your accounts"),
    ];

    private readonly Outcome outcome = new();
    private readonly HashSet<string> tickedTimelines = [];
    private string name = "";
    private string scope = nameof(Scope.Read);
    private string? revokingId;

    // Only a token that was just created comes with its secret.
    private TokenView? justCreated;

    [Inject]
    private Tokens Tokens { get; set; } = null!;

    [Inject]
    private LoginRequirement LoginRequirement { get; set; } = null!;

    [Inject]
    private AccessFile AccessFile { get; set; } = null!;

    protected override void OnInitialized()
    {
        base.OnInitialized();
        AccessFile.Changed += OnAccessChanged;
    }

    protected override void OnDispose() => AccessFile.Changed -= OnAccessChanged;

    private static string ScopeName(TokenView token) => token.Scope.ToString().ToLowerInvariant();

    private static string Reach(TokenView token)
    {
        var timelines = token.Timelines.Count == 0 ? "All timelines" : string.Join(", ", token.Timelines);
        return token.Threshold is null ? timelines : $"{timelines} · level {token.Threshold} and up";
    }

    private void OnAccessChanged(AccessRecords records) => OnChange();

    private Task CreateAsync() => RunAsync(Create);

    private void Create()
    {
        var request = new TokenRequest
        {
            Name = name.Trim(),
            Scope = Enum.Parse<Scope>(scope),
            Timelines = [.. tickedTimelines],
        };
        justCreated = Tokens.Create(request);
        name = "";
        tickedTimelines.Clear();
    }

    private Task RevokeAsync(TokenView token) => RunAsync(() => Tokens.Revoke(token.Id));

    private Task RunAsync(Action action) =>
        outcome.RunAsync(() =>
        {
            action();
            return Task.CompletedTask;
        });
}
