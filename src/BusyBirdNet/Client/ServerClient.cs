using System.CommandLine;
using System.Net;
using System.Net.Http.Headers;
using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Client;

/// <summary>How a subcommand talks to a running server. Every failure is a <see cref="RefusedException"/>, unavailable if trying again may help.</summary>
internal sealed class ServerClient(Uri address, string? token) : IDisposable
{
    private readonly HttpClient client = new(
        new SocketsHttpHandler { AllowAutoRedirect = false, ConnectTimeout = TimeSpan.FromSeconds(15) }
    )
    {
        BaseAddress = address,
        Timeout = TimeSpan.FromMinutes(10),
    };

    public static Option<string?> ServerOption { get; } =
        new("--server")
        {
            Description = "The running server [default: BUSYBIRD_SERVER, else http://127.0.0.1:5000]",
            HelpName = "URL",
            Recursive = true,
        };

    public static Option<string?> TokenOption { get; } =
        new("--token")
        {
            Description = "The token for that server [default: BUSYBIRD_TOKEN]",
            HelpName = "TOKEN",
            Recursive = true,
        };

    /// <summary>A failure whose reply is read as that of a success is.</summary>
    public HttpStatusCode? Reported { get; set; }

    private string Site => address.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped);

    public static bool IsNamed(ParseResult parsed) => Named(parsed) is not null;

    public static ServerClient From(ParseResult parsed) =>
        To(
            Named(parsed) ?? "http://127.0.0.1:5000",
            parsed.GetValue(TokenOption) ?? Environment.GetEnvironmentVariable("BUSYBIRD_TOKEN")
        );

    /// <param name="token">Null takes the password in the address, if it has one.</param>
    public static ServerClient To(string address, string? token)
    {
        var parsed = WebAddress.Parse(address.TrimEnd('/') + "/")
            ?? throw new RefusedException(
                "A server's address must start with http:// or https://, as in http://127.0.0.1:5000."
            );
        return new ServerClient(parsed, (token ?? Uri.UnescapeDataString(parsed.UserInfo.Split(':', 2)[^1])).Trim());
    }

    public static string PathOf(string timeline) => $"timelines/{Uri.EscapeDataString(timeline)}";

    /// <param name="body"><see cref="HttpContent"/> as it is; anything else as JSON.</param>
    public async Task<T> SendAsync<T>(
        HttpMethod method,
        string path,
        object? body = null,
        CancellationToken cancellation = default
    )
    {
        using var reply = new MemoryStream();
        await CopyAsync(method, path, body, reply, cancellation);
        try
        {
            return JsonSerializer.Deserialize<T>(reply.GetBuffer().AsSpan(0, (int)reply.Length), SettingsJson.Options)!;
        }
        catch (JsonException fault)
        {
            throw new RefusedException($"{Site} does not answer as a busybird does; check its address.", cause: fault);
        }
    }

    public Task<JsonElement> GetAsync(string path, CancellationToken cancellation = default) =>
        SendAsync<JsonElement>(HttpMethod.Get, path, null, cancellation);

    public Task<JsonElement> PostAsync(string path, object? body = null, CancellationToken cancellation = default) =>
        SendAsync<JsonElement>(HttpMethod.Post, path, body, cancellation);

    /// <summary>Streams a reply of any size.</summary>
    public async Task CopyAsync(
        HttpMethod method,
        string path,
        object? body,
        Stream output,
        CancellationToken cancellation = default
    )
    {
        try
        {
            using var request = new HttpRequestMessage(method, path) { Content = body as HttpContent ?? AsJson(body) };
            request.Headers.Authorization = string.IsNullOrEmpty(token)
                ? null
                : new AuthenticationHeaderValue("Bearer", Uri.EscapeDataString(token));

            // So that a refusal arrives as one, and not as a connection cut in the middle of sending.
            request.Headers.ExpectContinue = request.Content?.Headers.ContentLength > 1 << 20;
            using var response = await client.SendAsync(
                request,
                HttpCompletionOption.ResponseHeadersRead,
                cancellation
            );
            await (
                response.IsSuccessStatusCode || response.StatusCode == Reported
                    ? response.Content.CopyToAsync(output, cancellation)
                    : throw await RefusalAsync(response)
            );
        }
        catch (Exception fault)
            when (fault is HttpRequestException
                || (fault is TaskCanceledException && !cancellation.IsCancellationRequested)
            )
        {
            throw new RefusedException(
                $"{Site} cannot be reached; check its address, and that it is running.",
                Refusal.Unavailable,
                fault
            );
        }
    }

    public void Dispose() => client.Dispose();

    private static string? Named(ParseResult parsed) =>
        (parsed.GetValue(ServerOption) ?? Environment.GetEnvironmentVariable("BUSYBIRD_SERVER"))
            is { Length: > 0 } server
            ? server
            : null;

    // With a length, as the Perl BusyBird takes no chunked body.
    private static ByteArrayContent? AsJson(object? body) =>
        body is null
            ? null
            : new ByteArrayContent(JsonSerializer.SerializeToUtf8Bytes(body, SettingsJson.Options))
            {
                Headers = { ContentType = new("application/json", "utf-8") },
            };

    private async Task<RefusedException> RefusalAsync(HttpResponseMessage response)
    {
        var text = await response.Content.ReadAsStringAsync();
        string? said = null;
        try
        {
            said = JsonElement.Parse(text).Text("error");
        }
        catch (JsonException)
        {
            // A proxy's page says no more than its status does.
        }

        return new RefusedException(
            Excerpt.Line(said ?? $"{Site} answered {(int)response.StatusCode}.", 600),
            response.StatusCode switch
            {
                HttpStatusCode.NotFound => Refusal.NotFound,
                >= HttpStatusCode.InternalServerError or HttpStatusCode.TooManyRequests => Refusal.Unavailable,
                _ => Refusal.Invalid,
            }
        );
    }
}
