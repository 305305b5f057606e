using System.Collections.Concurrent;
using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Learning;
using BusyBirdNet.Learning.History;
using BusyBirdNet.Tests.Sources;
using BusyBirdNet.Tests.Support;
using static BusyBirdNet.Tests.Support.ReadingLife;

namespace BusyBirdNet.Tests.Learning;

public sealed class AlertTests : LearningTest
{
    [Theory]
    [InlineData(false, "given0 last0")]
    [InlineData(true, "tide0 last0")]
    public async Task A_webhook_goes_by_learned_levels_only_if_it_is_asked_to(bool notifyLearned, string expected)
    {
        var delivered = new ConcurrentQueue<string>();
        var mayAnswer = new TaskCompletionSource();
        await using var site = await StandInSite.StartAsync();
        var url = site.Serve("/hook", async context =>
        {
            var call = await JsonSerializer.DeserializeAsync<JsonElement>(context.Request.Body);
            call.Items("statuses").ToList().ForEach(status => delivered.Enqueue(status.Text("id")!));
            await mayAnswer.Task;
        });
        await Api.PutAsync("api/timelines/home", JsonSerializer.Serialize(new { learn = true, notifyLearned }));
        await Api.LikeTidesAsync();
        await Api.PutAsync("api/timelines/home/webhook", JsonSerializer.Serialize(new { url, minLevel = 1 }));

        // The webhook is kept busy, so that the others have their learned levels before it comes to them.
        await Api.PostAsync("first", 1, Chess, new { level = 5 });
        await Waiting.UntilAsync(() => !delivered.IsEmpty);
        await Api.PostAsync("tide", 1, Tides);
        await Api.PostAsync("given", 1, Football, new { level = 1 });
        await Server.Get<Teaching>().JudgeAsync(Entry("given0"), Verdict.Less);
        await Api.PostAsync("last", 1, Chess, new { level = 5 });
        Assert.InRange((await Api.LearnedLevelsAsync())["tide0"], 1, 2);
        mayAnswer.SetResult();

        await Waiting.UntilAsync(() => delivered.Contains("last0"));
        Assert.Equal($"first0 {expected}", string.Join(' ', delivered));
    }
}
