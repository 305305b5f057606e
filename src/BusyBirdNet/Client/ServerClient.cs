using System.CommandLine;
using System.Net;
using System.Net.Http.Headers;
using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Client;

/// <summary>
/// How a subcommand talks to a running server. Every failure is a <see cref="RefusedException"/>, whose reason is
/// <see cref="Refusal.Unavailable"/> if trying again may help.
/// </summary>
internal sealed class ServerClient(Uri address, string? token) : IDisposable
{
    private const string DefaultAddress = "http://127.0.0.1:5000";
    private const int LargeBodyBytes = 1024 * 1024;
    private const int MaxErrorLength = 600;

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
            Description = $"The running server [default: BUSYBIRD_SERVER, else {DefaultAddress}]",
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

    /// <summary>An error status whose reply is returned like that of a success, instead of being thrown.</summary>
    public HttpStatusCode? AcceptedErrorStatus { get; set; }

    private string Site => address.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped);

    public static bool IsServerNamed(ParseResult parsed) => NamedAddress(parsed) is not null;

    /// <summary>A client for the server that the options or the environment name.</summary>
    public static ServerClient From(ParseResult parsed)
    {
        var address = NamedAddress(parsed) ?? DefaultAddress;
        var token = parsed.GetValue(TokenOption) ?? Environment.GetEnvironmentVariable("BUSYBIRD_TOKEN");
        return To(address, token);
    }

    /// <param name="token">If null, the password in the address is used, if there is one.</param>
    public static ServerClient To(string address, string? token)
    {
        if (WebAddress.Parse(address.TrimEnd('/') + "/") is not { } baseAddress)
        {
            throw new RefusedException(
                "A server's address must start with http:// or https://, as in http://127.0.0.1:5000."
            );
        }

        token ??= Uri.UnescapeDataString(baseAddress.UserInfo.Split(':', 2)[^1]);
        return new ServerClient(baseAddress, token.Trim());
    }

    public static string PathOf(string timeline) => $"timelines/{Uri.EscapeDataString(timeline)}";

    /// <param name="body">An <see cref="HttpContent"/> is sent as it is, and anything else as JSON.</param>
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
            var json = reply.GetBuffer().AsSpan(0, (int)reply.Length);
            return JsonSerializer.Deserialize<T>(json, SettingsJson.Options)!;
        }
        catch (JsonException error)
        {
            throw new RefusedException($"{Site} does not answer as a busybird does; check its address.", cause: error);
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
            using var request = CreateRequest(method, path, body);
            using var response = await client.SendAsync(
                request,
                HttpCompletionOption.ResponseHeadersRead,
                cancellation
            );
            if (!response.IsSuccessStatusCode && response.StatusCode != AcceptedErrorStatus)
            {
                throw await ReadRefusalAsync(response);
            }

            await response.Content.CopyToAsync(output, cancellation);
        }
        catch (Exception error) when (IsConnectionFailure(error, cancellation))
        {
            throw new RefusedException(
                $"{Site} cannot be reached; check its address, and that it is running.",
                Refusal.Unavailable,
                error
            );
        }
    }

    public void Dispose() => client.Dispose();

    private static string? NamedAddress(ParseResult parsed)
    {
        var named = parsed.GetValue(ServerOption) ?? Environment.GetEnvironmentVariable("BUSYBIRD_SERVER");
        return string.IsNullOrEmpty(named) ? null : named;
    }

    private static bool IsConnectionFailure(Exception error, CancellationToken cancellation)
    {
        var isTimeout = error is TaskCanceledException && !cancellation.IsCancellationRequested;
        return error is HttpRequestException || isTimeout;
    }

    private static HttpContent? ToContent(object? body)
    {
        if (body is null)
        {
            return null;
        }

        if (body is HttpContent content)
        {
            return content;
        }

        // The body is sent with a length, as the Perl BusyBird takes no chunked body.
        var json = new ByteArrayContent(JsonSerializer.SerializeToUtf8Bytes(body, SettingsJson.Options));
        json.Headers.ContentType = new MediaTypeHeaderValue("application/json", "utf-8");
        return json;
    }

    private static string? ParseErrorMessage(string body)
    {
        try
        {
            return JsonElement.Parse(body).Text("error");
        }
        catch (JsonException)
        {
            // A proxy's page says no more than its status does.
            return null;
        }
    }

    private HttpRequestMessage CreateRequest(HttpMethod method, string path, object? body)
    {
        var request = new HttpRequestMessage(method, path) { Content = ToContent(body) };
        if (!string.IsNullOrEmpty(token))
        {
            request.Headers.Authorization = new AuthenticationHeaderValue("Bearer", Uri.EscapeDataString(token));
        }

        // Asking first lets a refusal of a large body arrive as a reply, and not as a connection cut while sending.
        request.Headers.ExpectContinue = request.Content?.Headers.ContentLength > LargeBodyBytes;
        return request;
    }

    private async Task<RefusedException> ReadRefusalAsync(HttpResponseMessage response)
    {
        var body = await response.Content.ReadAsStringAsync();
        var message = ParseErrorMessage(body) ?? $"{Site} answered {(int)response.StatusCode}.";
        var reason = response.StatusCode switch
        {
            HttpStatusCode.Unauthorized => Refusal.Unauthenticated,
            HttpStatusCode.Forbidden => Refusal.Forbidden,
            HttpStatusCode.NotFound => Refusal.NotFound,
            HttpStatusCode.RequestEntityTooLarge => Refusal.TooLarge,
            >= HttpStatusCode.InternalServerError or HttpStatusCode.TooManyRequests => Refusal.Unavailable,
            _ => Refusal.Invalid,
        };
        return new RefusedException(Excerpt.Line(message, MaxErrorLength), reason);
    }
}
