using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using BusyBirdNet.Sources.Http;
using Microsoft.AspNetCore.WebUtilities;

namespace BusyBirdNet.Sources.Twitter;

/// <summary>OAuth 1.0a signatures, as RFC 5849 defines them.</summary>
internal static class OAuth
{
    /// <summary>Signed if the source has a consumer key; else Basic or Bearer.</summary>
    /// <param name="form">The fields of the body, which are signed too.</param>
    public static Credentials CredentialsOf(
        SourceSettings settings,
        TimeProvider clock,
        IReadOnlyList<KeyValuePair<string, string>> form
    ) =>
        string.IsNullOrEmpty(settings.ConsumerKey)
            ? Credentials.Of(settings)
            : new(
                settings.Address,
                (method, address) =>
                    Header(settings, method, address, form, RandomNumberGenerator.GetHexString(32), clock.GetUtcNow()),
                settings.Headers
            );

    [SuppressMessage("Security", "CA5350", Justification = "The protocol prescribes HMAC-SHA1.")]
    public static string Header(
        SourceSettings keys,
        HttpMethod method,
        Uri address,
        IEnumerable<KeyValuePair<string, string>> form,
        string nonce,
        DateTimeOffset time
    )
    {
        var own = new Dictionary<string, string>
        {
            ["oauth_consumer_key"] = keys.ConsumerKey!,
            ["oauth_nonce"] = nonce,
            ["oauth_signature_method"] = "HMAC-SHA1",
            ["oauth_timestamp"] = time.ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture),
            ["oauth_token"] = keys.Token!,
            ["oauth_version"] = "1.0",
        };
        var query = QueryHelpers
            .ParseQuery(address.Query)
            .SelectMany(field => field.Value.Select(value => KeyValuePair.Create(field.Key, value ?? "")));
        var parameters = own.Concat(query)
            .Concat(form)
            .Select(field => (Name: Escape(field.Key), Value: Escape(field.Value)))
            .OrderBy(field => field.Name, StringComparer.Ordinal)
            .ThenBy(field => field.Value, StringComparer.Ordinal)
            .Select(field => $"{field.Name}={field.Value}");
        var signed =
            $"{method.Method}&{Escape(address.GetLeftPart(UriPartial.Path))}&{Escape(string.Join('&', parameters))}";
        own["oauth_signature"] = Convert.ToBase64String(
            HMACSHA1.HashData(
                Encoding.ASCII.GetBytes($"{Escape(keys.ConsumerSecret)}&{Escape(keys.TokenSecret)}"),
                Encoding.ASCII.GetBytes(signed)
            )
        );
        return "OAuth " + string.Join(", ", own.Select(field => $"{field.Key}=\"{Escape(field.Value)}\""));
    }

    private static string Escape(string? text) => Uri.EscapeDataString(text ?? "");
}
