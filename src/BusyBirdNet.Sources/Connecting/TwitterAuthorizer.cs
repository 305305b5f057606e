using System.Text;
using BusyBirdNet.Core;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Sending;
using BusyBirdNet.Sources.Twitter;
using Microsoft.AspNetCore.WebUtilities;

namespace BusyBirdNet.Sources.Connecting;

/// <summary>Gets a token and its secret from a server with Twitter's API, by three-legged OAuth 1.0a.</summary>
internal sealed class TwitterAuthorizer(TrialContexts contexts, TimeProvider clock)
{
    public static string KeyOf(string requestToken) => $"token {requestToken}";

    public async Task<Authorization> BeginAsync(
        string apiBase,
        string consumerKey,
        string consumerSecret,
        Uri returnAddress
    )
    {
        var consumer = new SourceSettings
        {
            Type = TwitterKind.Kind.Name,
            Url = TypedServer.Read(apiBase, "the API's base, such as https://host/api/").AbsoluteUri,
            ConsumerKey = consumerKey,
            ConsumerSecret = consumerSecret,
        };
        if (consumer.ConsumerKey is null || consumer.ConsumerSecret is null)
        {
            throw new RefusedException("Type the consumer key and secret of an app that you have registered there.");
        }

        var response = await PostAsync(consumer, "request_token", "oauth_callback", returnAddress.AbsoluteUri);
        var temporary = WithTokenOf(response, consumer) ?? throw ExplainRefusal(response);

        // Before 1.0a, whoever knew the request token could finish the login in the owner's place.
        if (ReadField(response, "oauth_callback_confirmed") != "true")
        {
            var site = FetchErrors.Site(response.Address);
            throw new SourceException($"{site} did not confirm the callback address, as OAuth 1.0a requires.");
        }

        var approvalPage = EndpointsOf(consumer).At("authorize", ("oauth_token", temporary.Token));
        return new Authorization(KeyOf(temporary.Token!), approvalPage.Address, code => RedeemAsync(temporary, code));
    }

    /// <summary>The endpoints lie under the base, less any version at its end.</summary>
    private static FetchTarget EndpointsOf(SourceSettings settings)
    {
        var endsInVersion = settings.PathSegments() is [.., "1" or "1.1"];
        var address = new Uri(settings.Site, endsInVersion ? "../oauth/" : "oauth/");
        return settings.HomeTarget with { Address = address };
    }

    private static string? ReadField(FetchResponse response, string name)
    {
        var fields = QueryHelpers.ParseQuery(Encoding.UTF8.GetString(response.Body).Trim());
        return fields.GetValueOrDefault(name).FirstOrDefault();
    }

    /// <summary>Null unless the response has a token and its secret.</summary>
    private static SourceSettings? WithTokenOf(FetchResponse response, SourceSettings settings)
    {
        var token = ReadField(response, "oauth_token");
        var secret = ReadField(response, "oauth_token_secret");
        var hasBoth = response.IsSuccess && !string.IsNullOrEmpty(token) && !string.IsNullOrEmpty(secret);
        return hasBoth ? settings with { Token = token, TokenSecret = secret } : null;
    }

    // The server is not quoted, as some repeat the whole signed request.
    private static SourceException ExplainRefusal(FetchResponse response)
    {
        var advice = response.Status switch
        {
            400 or 401 => "check the consumer key and secret, and this machine's clock",
            403 => "check that the app is registered there with this callback address",
            420 or 429 or >= 500 => "try again later",
            _ => "check the API's base, and that the server has OAuth 1.0a",
        };
        var site = FetchErrors.Site(response.Address);
        return new SourceException($"{site} answered {response.Status} and would not start the login; {advice}.");
    }

    private async Task<SourceSettings> RedeemAsync(SourceSettings temporary, string verifier)
    {
        var response = await PostAsync(temporary, "access_token", "oauth_verifier", verifier);
        return WithTokenOf(response, temporary) ?? throw AuthorizationErrors.NoToken(response);
    }

    /// <summary>Sends a signed request with one more protocol parameter, which must be in the header too.</summary>
    private Task<FetchResponse> PostAsync(SourceSettings keys, string endpoint, string name, string value)
    {
        var signed = OAuth.CredentialsOf(keys, clock, [KeyValuePair.Create(name, value)]);
        var parameter = $"{name}=\"{Uri.EscapeDataString(value)}\"";
        var credentials = signed with
        {
            Authorization = (method, address) => $"{signed.Authorization(method, address)}, {parameter}",
        };
        var request = new FetchRequest(EndpointsOf(keys).At(endpoint), credentials) { Accept = "*/*" };
        return contexts.Create(keys).CallAsync(HttpMethod.Post, request, Payload.None);
    }
}
