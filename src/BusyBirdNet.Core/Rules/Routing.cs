using System.Text.Json;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Core.Rules;

/// <summary>Takes arriving statuses through filters and rules, and gathers what is to be stored in each timeline.</summary>
internal sealed class Routing(RuleBook rules, TimelineCatalog timelines, IStatusStore store, DateTimeOffset now)
{
    public List<Status> Kept { get; } = [];

    /// <summary>Runs the timeline's filters. One that fails, or gives what is no status, is passed over and says why.</summary>
    public IEnumerable<JsonElement> Filter(Timeline timeline, IEnumerable<JsonElement> statuses)
    {
        var filters = rules.Stages(timeline, withGlobal: true).SelectMany(stage => stage.Filters).ToList();
        if (filters.Count == 0)
        {
            return statuses;
        }

        IReadOnlyList<JsonElement> Checked(IReadOnlyList<JsonElement> all) =>
            [.. all.Select((json, place) => StatusDraft.Read(json, place + 1, timeline.Zone).Json)];

        var passing = Checked([.. statuses.Select(json => json.Clone())]);
        foreach (var filter in filters.Where(_ => passing.Count > 0))
        {
            var before = filter.Problem;
            try
            {
                (passing, filter.Problem) = (Checked(filter.Apply(passing)), null);
            }
            catch (RefusedException failure)
            {
                filter.Problem = failure.Message;
            }

            if (filter.Problem != before)
            {
                rules.Announce();
            }
        }

        return passing;
    }

    public List<Step> Steps(Timeline timeline, Origin origin) =>
        [
            .. rules
                .Stages(timeline, withGlobal: origin != Origin.Copied)
                .SelectMany(stage => stage.Steps)
                .Where(step => !rules.IsAstray(step.Rule)),
        ];

    /// <param name="read">Gives the status's JSON.</param>
    public void Admit(
        Timeline timeline,
        List<Step> steps,
        Status status,
        Origin origin,
        Func<JsonElement> read,
        HashSet<int>? visited = null
    )
    {
        var entry = status.Entry with
        {
            TimelineId = timeline.Id,
            Ruling = new Ruling(status.Entry.Level, origin).OrNull(),
        };
        var verdict =
            steps.Count == 0
                ? new Verdict(entry, false, [])
                : Verdict.Of(new StatusFacts(entry, timeline.Zone, now, read), steps);

        // Sent back where it came from, it would be dropped on both sides.
        var returning =
            verdict.CopyTo.Count > 0
            && visited is not null
            && verdict.CopyTo.All(name => timelines.Find(name) is { } target && visited.Contains(target.Id));
        var movesHere = verdict.CopyTo.Contains(timeline.Name);
        if (!verdict.Dropped || returning || movesHere)
        {
            Kept.Add(status with { Entry = verdict.Entry });
        }

        // A known id is ignored, and so is not copied again.
        if (verdict.CopyTo.Count > 0 && store.Find(timeline.Id, entry.Id) is null)
        {
            Copy(
                timeline,
                status with
                {
                    Entry = status.Entry with { Level = verdict.Entry.Level },
                },
                verdict.CopyTo,
                visited
            );
        }
    }

    /// <summary>The copy keeps the level reached so far, and reaches no timeline twice.</summary>
    public void Copy(Timeline from, Status status, IReadOnlyList<string> targets, HashSet<int>? visited = null)
    {
        (visited ??= []).Add(from.Id);
        foreach (
            var target in targets.Select(timelines.Find).OfType<Timeline>().Where(target => visited.Add(target.Id))
        )
        {
            Admit(target, Steps(target, Origin.Copied), status, Origin.Copied, status.ToElement, visited);
        }
    }
}
