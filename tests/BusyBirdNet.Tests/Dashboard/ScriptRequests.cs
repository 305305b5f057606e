using System.Net.Http.Json;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Dashboard;

/// <summary>Asks a server as the dashboard's scripts do.</summary>
internal static class ScriptRequests
{
    public static async Task<Reply> PostAsScriptAsync(this TestServer server, string route, object body)
    {
        var path = $"ui/{server.Get<IStatusStore>().Identity}/{route}";
        using var request = new HttpRequestMessage(HttpMethod.Post, path) { Content = JsonContent.Create(body) };
        return await server.Api.SendAsync(request);
    }
}
