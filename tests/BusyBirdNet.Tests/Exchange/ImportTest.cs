using System.Reflection;
using System.Text;
using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Exchange;

/// <summary>The server that the tests of one class share.</summary>
public sealed class ImportServer : IAsyncLifetime
{
    internal TestServer Server { get; private set; } = null!;

    public async ValueTask InitializeAsync() => Server = await TestServer.StartAsync();

    public ValueTask DisposeAsync() => Server.DisposeAsync();
}

/// <summary>
/// Gives each test the empty timeline "home" of a shared server, and no other. Sources are never polled.
/// </summary>
public abstract class ImportTest(ImportServer shared) : IClassFixture<ImportServer>, IAsyncLifetime
{
    internal TestServer Server => shared.Server;

    internal ApiClient Api => Server.Api;

    public async ValueTask InitializeAsync()
    {
        var catalog = Server.Get<TimelineCatalog>();
        foreach (var timeline in catalog.All)
        {
            await catalog.DeleteAsync(timeline);
        }

        (await Api.WithToken(null).PutAsync("api/timelines/home")).EnsureSuccess();
    }

    public ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        return ValueTask.CompletedTask;
    }

    internal static string SamplePath(string name)
    {
        var metadata = typeof(ImportTest).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>();
        var root = metadata.Single(attribute => attribute.Key == "RepositoryRoot").Value!;
        return Path.Combine(root, "tests", "BusyBirdNet.Tests", "Exchange", "Samples", name);
    }

    internal static string Sample(string name) => File.ReadAllText(SamplePath(name));

    internal static string[] ProblemsOf(Reply reply) =>
        [.. reply.Ok.Json.Items("problems").Select(text => text.Text()!)];

    internal Task<Reply> ImportAsync(string file, string query = "") =>
        ImportAsync(Encoding.UTF8.GetBytes(file), query);

    internal Task<Reply> ImportAsync(byte[] file, string query = "") =>
        Api.SendAsync(HttpMethod.Post, $"api/timelines/home/import?paused=1{query}", file);

    internal async Task<List<JsonElement>> StatusesAsync(string timeline = "home")
    {
        var reply = await Api.GetAsync($"timelines/{Uri.EscapeDataString(timeline)}/statuses.json?count=9999");
        return [.. reply.Ok.Json.Items("statuses")];
    }
}
