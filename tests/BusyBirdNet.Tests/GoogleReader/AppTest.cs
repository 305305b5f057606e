using System.Net;
using BusyBirdNet.Access;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Tests.Api;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.GoogleReader;

public abstract class AppTest : ServerTest
{
    internal IStatusStore Store => Server.Get<IStatusStore>();

    internal static void AssertRefused(Reply reply, HttpStatusCode status, string cause)
    {
        Assert.Equal(status, reply.Status);
        Assert.Contains(cause, reply.Text, StringComparison.Ordinal);
    }

    internal AppClient Connect(
        Scope scope = Scope.Write,
        int? threshold = null,
        string? timeline = null,
        string prefix = ""
    )
    {
        var request = new TokenRequest
        {
            Name = $"{Guid.NewGuid()}",
            Scope = scope,
            Threshold = threshold,
            Timelines = timeline is null ? [] : [timeline],
        };
        return new AppClient(Server, Server.Get<Tokens>().Create(request).Token!, prefix);
    }

    internal StatusEntry Entry(string id) => Store.Find(Server.Get<TimelineCatalog>().Find("home")!.Id, id)!;

    /// <summary>Posts a status whose id is also its text, and so its title in an app.</summary>
    internal Task PostAsync(string id, int level = 0, long date = 1_600_000_000, string timeline = "home") =>
        Api.AddAsync(
            $$"""{ "id": "{{id}}", "text": "{{id}}", "created_at": {{date}}, "busybird": { "level": {{level}} } }""",
            timeline
        );

    /// <summary>Adds and polls a source, and returns its stream's id.</summary>
    internal async Task<string> AddFeedAsync(string address, string timeline = "home")
    {
        await Api.PutAsync($"api/timelines/{timeline}");
        var added = await Api.PostAsync($"api/timelines/{timeline}/sources", $$"""{ "url": "{{address}}" }""");
        var id = added.Ok.Json.Text("id");
        (await Api.PostAsync($"api/sources/{id}/refresh")).EnsureSuccess();
        return $"feed/{id}";
    }
}
