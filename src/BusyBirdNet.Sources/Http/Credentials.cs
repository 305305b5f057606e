using System.Text;

namespace BusyBirdNet.Sources.Http;

/// <summary>A source's login and headers. Those that may hold a secret are sent to one origin only.</summary>
/// <param name="Authorization">Makes that header for each request, as a signature depends on the request.</param>
internal sealed record Credentials(
    Uri Origin,
    Func<HttpMethod, Uri, string?> Authorization,
    IReadOnlyDictionary<string, string> Headers
)
{
    private static readonly string[] PublicHeaders = ["User-Agent", "Accept", "Accept-Language"];

    /// <summary>There is nothing that another origin would not get.</summary>
    public bool IsEmpty => Headers.Keys.All(IsPublicHeader) && Authorization(HttpMethod.Get, Origin) is null;

    public static Credentials Of(SourceSettings source) =>
        new(source.Address, (_, _) => BasicOrBearer(source), source.Headers);

    /// <summary>Whether the address has the same scheme, host and port as the origin.</summary>
    public bool AreSentTo(Uri address) =>
        address.Scheme == Origin.Scheme && address.Port == Origin.Port && HostNames.AreSame(address, Origin);

    public IEnumerable<KeyValuePair<string, string>> HeadersFor(Uri address) =>
        AreSentTo(address) ? Headers : Headers.Where(header => IsPublicHeader(header.Key));

    private static bool IsPublicHeader(string name) => PublicHeaders.Contains(name, StringComparer.OrdinalIgnoreCase);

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
