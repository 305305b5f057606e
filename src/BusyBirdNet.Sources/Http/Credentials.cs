using System.Text;

namespace BusyBirdNet.Sources.Http;

/// <summary>The headers that are sent to one origin, and to no other.</summary>
/// <param name="Authorization">Makes that header for each request, as a signature depends on the request.</param>
internal sealed record Credentials(
    Uri Origin,
    Func<HttpMethod, Uri, string?> Authorization,
    IReadOnlyDictionary<string, string> Headers
)
{
    public bool IsEmpty => Headers.Count == 0 && Authorization(HttpMethod.Get, Origin) is null;

    public static Credentials Of(SourceSettings source) =>
        new(source.Address, (_, _) => BasicOrBearer(source), source.Headers);

    /// <summary>Whether the address has the same scheme, host and port as the origin.</summary>
    public bool AreSentTo(Uri address)
    {
        const UriComponents Parts = UriComponents.SchemeAndServer;
        return Uri.Compare(address, Origin, Parts, UriFormat.UriEscaped, StringComparison.OrdinalIgnoreCase) == 0;
    }

    private static string? BasicOrBearer(SourceSettings source)
    {
        if (source.HasLogin)
        {
            var login = Encoding.UTF8.GetBytes($"{source.Username}:{source.Password}");
            return $"Basic {Convert.ToBase64String(login)}";
        }

        return string.IsNullOrEmpty(source.Token) ? null : $"Bearer {source.Token}";
    }
}
