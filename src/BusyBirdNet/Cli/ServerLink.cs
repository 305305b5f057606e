using System.CommandLine;
using System.Net.Http.Headers;
using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Cli;

/// <summary>How a subcommand talks to a running server.</summary>
internal sealed class ServerLink(Uri address, string? token) : IDisposable
{
    private readonly HttpClient client = new(new SocketsHttpHandler { AllowAutoRedirect = false }) { BaseAddress = address };

    public static Option<string?> ServerOption { get; } = new("--server") { Description = "A running server to ask [default: BUSYBIRD_SERVER]", HelpName = "URL", Recursive = true };

    public static Option<string?> TokenOption { get; } = new("--token") { Description = "The token for that server [default: BUSYBIRD_TOKEN]", HelpName = "TOKEN", Recursive = true };

    /// <summary>Null if no server is named.</summary>
    public static ServerLink? From(ParseResult parsed) => (parsed.GetValue(ServerOption) ?? Environment.GetEnvironmentVariable("BUSYBIRD_SERVER")) is { Length: > 0 } server
        ? new ServerLink(
            WebAddress.Parse(server.TrimEnd('/') + "/") ?? throw new RefusedException("The server must be an address such as http://127.0.0.1:5000."),
            (parsed.GetValue(TokenOption) ?? Environment.GetEnvironmentVariable("BUSYBIRD_TOKEN"))?.Trim())
        : null;

    public async Task<T> SendAsync<T>(HttpMethod method, string path, object? body = null)
    {
        var site = address.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped);
        try
        {
            using var request = new HttpRequestMessage(method, path) { Content = body is null ? null : JsonContent.Create(body, options: SettingsJson.Options) };
            request.Headers.Authorization = string.IsNullOrEmpty(token) ? null : new AuthenticationHeaderValue("Bearer", Uri.EscapeDataString(token));
            using var response = await client.SendAsync(request);
            var json = JsonElement.Parse(await response.Content.ReadAsByteArrayAsync());
            return response.IsSuccessStatusCode
                ? json.Deserialize<T>(SettingsJson.Options)!
                : throw new RefusedException(Excerpt.Line(json.Text("error") ?? $"{site} answered {(int)response.StatusCode}.", 400));
        }
        catch (Exception fault) when (fault is HttpRequestException or TaskCanceledException or JsonException)
        {
            throw new RefusedException(fault is JsonException ? $"{site} does not answer as a busybird does; check --server." : $"{site} cannot be reached; check --server, and that it is running.", cause: fault);
        }
    }

    public void Dispose() => client.Dispose();
}
