using System.Text.Json;
using BusyBirdNet.Benchmarks.Baselines;
using BusyBirdNet.Benchmarks.Driving;
using BusyBirdNet.Benchmarks.Readers;

namespace BusyBirdNet.Benchmarks.Workloads;

/// <summary>
/// How well the server foretells what real people saved, beside the textbook method on the same papers.
/// </summary>
internal static class Interest
{
    private const double AimedLead = 0.02;

    public static async Task RunAsync()
    {
        if (Environment.GetEnvironmentVariable(CiteULike.FolderVariable) is not { Length: > 0 } folder)
        {
            await Console.Error.WriteLineAsync($"Skipped interest, as {CiteULike.FolderVariable} names no folder.");
            return;
        }

        var data = new CiteULike(folder);
        using var server = await Instance.StartAsync();
        Table.Section($"Mean AUC for {data.Readers.Count()} readers", "Server", "TF-IDF regression");
        foreach (var stars in (int[])[10, 30, 100])
        {
            var results = new List<(double Server, double Baseline, double Raised)>();
            foreach (var trial in data.Readers.Select(reader => data.TrialOf(reader, stars)))
            {
                var (scores, raisedShare) = await AskServerAsync(server, trial);
                results.Add((Auc(trial.Unseen, scores), Auc(trial.Unseen, TfIdfRegression.Score(trial)), raisedShare));
            }

            var measured = results.Average(result => result.Server);
            Table.LeadRow($"After {stars} stars", measured, results.Average(result => result.Baseline), AimedLead);
            Table.Row("Share of the unread that it raised", results.Average(result => result.Raised));
        }
    }

    /// <summary>Deleting the timeline afterwards makes the server forget the reader.</summary>
    private static async Task<(List<double> Scores, double RaisedShare)> AskServerAsync(Instance server, Trial trial)
    {
        await server.AskAsync("PUT", "/api/timelines/home", new { learn = true });
        await server.AskAsync("POST", "statuses.json", trial.History.Select(ToStatus));
        var saved = trial.History.Where(paper => paper.IsSaved);
        await server.AskAsync("POST", "star.json", new { ids = saved.Select(paper => paper.Number) });
        await server.AskAsync("POST", "ack.json", new { ids = trial.History.Select(paper => paper.Number) });
        await server.AskAsync("POST", "statuses.json", trial.Unseen.Select(ToStatus));

        var interest = JsonElement.Parse(await server.AskAsync("GET", "interest.json")).GetProperty("interest");
        Subject.Expect(trial.Unseen.Count, interest.GetPropertyCount(), "scores");
        var raised = await server.AskAsync("GET", "statuses.json?ack_state=unacked&min_level=1&count=1000");
        var raisedCount = JsonElement.Parse(raised).GetProperty("statuses").GetArrayLength();
        await server.AskAsync("DELETE", "/api/timelines/home");

        var scores = trial.Unseen.ConvertAll(paper => interest.GetProperty($"{paper.Number}").GetDouble());
        return (scores, (double)raisedCount / trial.Unseen.Count);
    }

    private static object ToStatus(Paper paper) => new { id = paper.Number, text = string.Join(' ', paper.Words) };

    /// <summary>How often a saved paper scores above one that was not. A tie counts half.</summary>
    private static double Auc(List<Paper> papers, List<double> scores)
    {
        var bySaved = papers.Zip(scores).ToLookup(pair => pair.First.IsSaved, pair => pair.Second);
        return bySaved[true].Average(saved => bySaved[false].Average(other => (Math.Sign(saved - other) + 1) / 2.0));
    }
}
