using System.Diagnostics.CodeAnalysis;
using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Bluesky;

/// <summary>An account's lasting identifier, and the document that says where the account lives.</summary>
internal static partial class Did
{
    public const string Pattern = "did:[a-z]+:[A-Za-z0-9._:%-]{1,500}";

    public static bool IsValid([NotNullWhen(true)] string? text) => text is not null && WholeDid().IsMatch(text);

    /// <summary>The account's own server (its PDS), if the document names one.</summary>
    public static Uri? ServerIn(JsonElement document)
    {
        var services = document.Items("service");
        var pds = services.FirstOrDefault(service =>
            service.Text("id")?.EndsWith("#atproto_pds", StringComparison.Ordinal) == true
        );
        return pds.Address("serviceEndpoint");
    }

    /// <summary>The handle that the document claims. Only the first counts.</summary>
    public static string? HandleIn(JsonElement document)
    {
        const string Scheme = "at://";
        var names = document.Items("alsoKnownAs").Select(name => name.Text());
        var first = names.FirstOrDefault(name => name?.StartsWith(Scheme, StringComparison.Ordinal) == true);
        return first?[Scheme.Length..];
    }

    [GeneratedRegex($@"^{Pattern}\z")]
    private static partial Regex WholeDid();
}
