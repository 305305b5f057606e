namespace BusyBirdNet.Sources.Http;

/// <summary>An address, with how far whoever named it is trusted. Cursors store these.</summary>
/// <param name="MayBePrivate">The owner named the address, or a server that is itself on a private one did.</param>
internal sealed record FetchTarget(Uri Address, bool MayBePrivate)
{
    /// <summary>The host and port, the same in every spelling. It is not public, and so is not stored.</summary>
    internal string Server => $"{Address.IdnHost}:{Address.Port}";

    /// <summary>Adds a path and a query of our own to this address. Parameters without a value are left out.</summary>
    public FetchTarget At(string path, params IEnumerable<(string Name, string? Value)> query)
    {
        var parameters = query
            .Where(pair => pair.Value is not null)
            .Select(pair => $"{Uri.EscapeDataString(pair.Name)}={Uri.EscapeDataString(pair.Value!)}");
        if (Address.Query.Length > 1)
        {
            parameters = parameters.Prepend(Address.Query[1..]);
        }

        var folder = Address.GetLeftPart(UriPartial.Path).TrimEnd('/');
        var queryText = string.Join('&', parameters);
        var url = queryText.Length > 0 ? $"{folder}/{path}?{queryText}" : $"{folder}/{path}";
        return this with { Address = new Uri(url) };
    }
}
