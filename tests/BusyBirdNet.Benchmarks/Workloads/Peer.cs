using BusyBirdNet.Benchmarks.Driving;

namespace BusyBirdNet.Benchmarks.Workloads;

/// <summary>
/// Another server, driven through BusyBird's Web API alone. The amounts suit one that is a hundred times slower.
/// </summary>
internal sealed class Peer(Uri address) : Subject
{
    private const int Statuses = 20_000;

    // The Perl BusyBird lets 512 wait on a timeline.
    private const int Polls = 500;

    public override Uri Timeline { get; } = TimelineAt(address);

    // A peer's processor time cannot be read, so it is given a fixed pause.
    public override Task SettleAsync() => Task.Delay(1_000);

    public async Task RunAsync()
    {
        await FillAsync(Statuses);
        using var server = await Instance.StartAsync(Statuses);
        Task CompareAsync(string work, Func<Subject, Task<double>> measure) =>
            Table.CompareAsync(work, () => measure(server), () => measure(this), warmUps: 1, rounds: 3);

        Table.Section("BusyBird's API, at 20,000 statuses", "Server", "Peer");
        var unfilteredPages = Page.All.Where(page => !page.MinLevel);
        foreach (var page in unfilteredPages)
        {
            await Table.CompareAsync($"{page}", await server.PagesAsync(page), await PagesAsync(page));
        }

        await CompareAsync("Acks/s of one random status", subject => subject.AckRateAsync(30));
        await CompareAsync("Statuses/s, one a POST", subject => subject.PostRateAsync(160, batch: 1, Load.Clients));
        await CompareAsync("Statuses/s in batches of 100", subject =>
            subject.PostRateAsync(1_000, batch: 100, clients: 1)
        );
        await CompareAsync($"One post wakes {Polls} polls, ms", WakePollsAsync);
    }

    private static async Task<double> WakePollsAsync(Subject subject)
    {
        using var polls = new WaitingPolls(subject, Polls);
        await polls.OpenAsync();
        return await polls.WakeAsync();
    }

    /// <summary>The address of a server stands for its timeline "home".</summary>
    private static Uri TimelineAt(Uri address)
    {
        var namesTimeline = address.AbsolutePath.Contains("/timelines/", StringComparison.Ordinal);
        var suffix = namesTimeline ? "/" : "/timelines/home/";
        return new Uri(address.AbsoluteUri.TrimEnd('/') + suffix);
    }
}
