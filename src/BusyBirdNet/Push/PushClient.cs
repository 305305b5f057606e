using System.Collections.Concurrent;
using System.Net;
using System.Text.Json;
using BusyBirdNet.Configuration;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Http;
using Lib.Net.Http.WebPush;
using Lib.Net.Http.WebPush.Authentication;

namespace BusyBirdNet.Push;

internal enum PushOutcome
{
    Accepted,

    /// <summary>The subscription no longer exists.</summary>
    Expired,

    /// <summary>The message itself is at fault, and repeating it would hold up all later ones.</summary>
    Rejected,

    /// <summary>It may work later.</summary>
    Failed,
}

/// <param name="Error">A sentence that names only the push service's host.</param>
/// <param name="RetryAfter">The wait that the push service asked for.</param>
internal sealed record PushResult(PushOutcome Outcome, string? Error = null, TimeSpan RetryAfter = default);

/// <summary>Encrypts and signs a message, and hands it to a device's push service.</summary>
internal sealed class PushClient(
    VapidKeys keys,
    GuardedMessageHandler handler,
    ServerConfiguration configuration,
    TimeProvider clock
)
{
    private static readonly TimeSpan TimeToLive = TimeSpan.FromDays(1);

    // A token is valid for twelve hours.
    private static readonly TimeSpan TokenReuse = TimeSpan.FromHours(6);

    private readonly ConcurrentDictionary<string, (string Token, DateTimeOffset MadeAt)> tokensByOrigin = new();

    public async Task<PushResult> SendAsync(PushAddress address, PushNotice notice, CancellationToken cancellation)
    {
        var subscription = new PushSubscription { Endpoint = address.Endpoint };
        subscription.SetKey(PushEncryptionKeyName.P256DH, address.P256dh);
        subscription.SetKey(PushEncryptionKeyName.Auth, address.Auth);
        var message = new PushMessage(JsonSerializer.Serialize(notice, SettingsJson.Options))
        {
            TimeToLive = (int)TimeToLive.TotalSeconds,

            // A phone that is saving power may put off anything less.
            Urgency = PushMessageUrgency.High,
        };

        using var vapid = await CreateAuthenticationAsync(address);
        using var http = new HttpClient(handler, disposeHandler: false) { Timeout = Timeout.InfiniteTimeSpan };
        var client = new PushServiceClient(http) { AutoRetryAfter = false };
        try
        {
            await client.RequestPushMessageDeliveryAsync(subscription, message, vapid, cancellation);
            return new PushResult(PushOutcome.Accepted);
        }
        catch (PushServiceClientException answer)
        {
            return ToResult(address, answer.StatusCode, answer.Headers?.RetryAfter?.Delta ?? TimeSpan.Zero);
        }
        catch (SourceException error)
        {
            return new PushResult(PushOutcome.Failed, error.Message);
        }
    }

    private static PushResult ToResult(PushAddress address, HttpStatusCode status, TimeSpan retryAfter)
    {
        var answered = $"{address.Site()} answered {(int)status}";
        return (int)status switch
        {
            >= 200 and < 300 => new(PushOutcome.Accepted),
            404 or 410 => new(PushOutcome.Expired, $"{answered}: the subscription has expired."),
            400 or 413 => new(PushOutcome.Rejected, $"{answered}: it did not take the message."),
            401 or 403 => new(
                PushOutcome.Failed,
                $"{answered}: it does not accept this server's signature; check the server's clock and PushContact.",
                retryAfter
            ),
            _ => new(PushOutcome.Failed, $"{answered}.", retryAfter),
        };
    }

    private async Task<VapidAuthentication> CreateAuthenticationAsync(PushAddress address)
    {
        var pair = await keys.GetAsync();
        var vapid = new VapidAuthentication(pair.PublicKey, pair.PrivateKey)
        {
            Subject = PushContact.Of(configuration.Settings),
        };

        var origin = new Uri(address.Endpoint).GetLeftPart(UriPartial.Authority);
        var now = clock.GetUtcNow();
        if (!tokensByOrigin.TryGetValue(origin, out var signed) || (now - signed.MadeAt).Duration() > TokenReuse)
        {
            signed = (vapid.GetWebPushSchemeHeadersValues(origin).AuthenticationHeaderValueParameter, now);
            tokensByOrigin[origin] = signed;
        }

        vapid.TokenCache = new GivenToken(signed.Token);
        return vapid;
    }

    /// <summary>Makes the library use our token, as it would leave the port out of the audience of its own.</summary>
    private sealed class GivenToken(string signed) : IVapidTokenCache
    {
        public string Get(string audience) => signed;

        public void Put(string audience, DateTimeOffset expiration, string token) { }
    }
}
