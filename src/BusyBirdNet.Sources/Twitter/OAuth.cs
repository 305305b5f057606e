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
    private const int NonceLength = 32;

    /// <summary>Credentials that sign each request if the source has a consumer key; else Basic or Bearer.</summary>
    /// <param name="form">The fields of the body, which are signed too.</param>
    public static Credentials CredentialsOf(
        SourceSettings settings,
        TimeProvider clock,
        IReadOnlyList<KeyValuePair<string, string>> form
    )
    {
        if (string.IsNullOrEmpty(settings.ConsumerKey))
        {
            return Credentials.Of(settings);
        }

        return new Credentials(settings.Address, Authorize, settings.Headers);

        string Authorize(HttpMethod method, Uri address)
        {
            var nonce = RandomNumberGenerator.GetHexString(NonceLength);
            return CreateHeader(settings, method, address, form, nonce, clock.GetUtcNow());
        }
    }

    /// <summary>The value of the Authorization header for one request.</summary>
    public static string CreateHeader(
        SourceSettings keys,
        HttpMethod method,
        Uri address,
        IEnumerable<KeyValuePair<string, string>> form,
        string nonce,
        DateTimeOffset time
    )
    {
        var oauthFields = new Dictionary<string, string>
        {
            ["oauth_consumer_key"] = keys.ConsumerKey!,
            ["oauth_nonce"] = nonce,
            ["oauth_signature_method"] = "HMAC-SHA1",
            ["oauth_timestamp"] = time.ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture),
            ["oauth_token"] = keys.Token!,
            ["oauth_version"] = "1.0",
        };
        var parameters = NormaliseParameters(oauthFields.Concat(QueryFields(address)).Concat(form));
        var baseString = $"{method.Method}&{Escape(address.GetLeftPart(UriPartial.Path))}&{Escape(parameters)}";
        oauthFields["oauth_signature"] = Sign(baseString, keys);

        var quotedFields = oauthFields.Select(field => $"{field.Key}=\"{Escape(field.Value)}\"");
        return "OAuth " + string.Join(", ", quotedFields);
    }

    private static IEnumerable<KeyValuePair<string, string>> QueryFields(Uri address) =>
        QueryHelpers
            .ParseQuery(address.Query)
            .SelectMany(field => field.Value.Select(value => KeyValuePair.Create(field.Key, value ?? "")));

    private static string NormaliseParameters(IEnumerable<KeyValuePair<string, string>> fields)
    {
        var sorted = fields
            .Select(field => (Name: Escape(field.Key), Value: Escape(field.Value)))
            .OrderBy(field => field.Name, StringComparer.Ordinal)
            .ThenBy(field => field.Value, StringComparer.Ordinal);
        return string.Join('&', sorted.Select(field => $"{field.Name}={field.Value}"));
    }

    [SuppressMessage("Security", "CA5350", Justification = "The protocol prescribes HMAC-SHA1.")]
    private static string Sign(string baseString, SourceSettings keys)
    {
        var key = Encoding.ASCII.GetBytes($"{Escape(keys.ConsumerSecret)}&{Escape(keys.TokenSecret)}");
        var signature = HMACSHA1.HashData(key, Encoding.ASCII.GetBytes(baseString));
        return Convert.ToBase64String(signature);
    }

    private static string Escape(string? text) => Uri.EscapeDataString(text ?? "");
}
