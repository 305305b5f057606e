using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Http;

/// <summary>Finds a server's explanation of an error, and quotes it without any secret.</summary>
internal static partial class ServerErrorText
{
    /// <summary>Masking shorter values would garble ordinary words.</summary>
    public const int MinSecretLength = 4;

    private const string Mask = "***";

    /// <summary>The error text of a JSON reply, wherever its network puts that; null if there is none.</summary>
    public static string? Find(JsonElement reply) =>
        reply.Text("message")
        ?? reply.Text("error")
        ?? reply.Items("errors").FirstOrDefault().Text("message")
        ?? FindInMeta(reply.Field("meta"));

    /// <summary>The sentence " It said: …" to add to an error message, or nothing if there is no text.</summary>
    /// <param name="extraSecret">Masked first, before the secrets of the settings.</param>
    public static string Quote(string? text, SourceSettings settings, int maxLength, string? extraSecret = null)
    {
        if (text is null)
        {
            return "";
        }

        var secrets = settings.Secrets();
        if (extraSecret?.Length >= MinSecretLength)
        {
            secrets = secrets.Prepend(extraSecret);
        }

        foreach (var secret in secrets)
        {
            text = text.Replace(secret, Mask, StringComparison.Ordinal);
        }

        text = TokenLike().Replace(text, Mask);
        return $" It said: {Excerpt.Line(text, maxLength)}";
    }

    private static string? FindInMeta(JsonElement meta)
    {
        if (meta.Text("error_message") is { } message)
        {
            return message;
        }

        var texts = meta.Items("list").Select(item => item.Text()).Prepend(meta.Text("text"));
        var joined = string.Join("; ", texts.OfType<string>().Distinct());
        return joined.Length > 0 ? joined : null;
    }

    [GeneratedRegex(@"[A-Za-z0-9._~+/=%-]{24,}")]
    private static partial Regex TokenLike();
}
