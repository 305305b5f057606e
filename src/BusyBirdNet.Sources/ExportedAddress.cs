namespace BusyBirdNet.Sources;

/// <summary>A source's address as an export holds it.</summary>
/// <param name="Omitted">What the source needs besides, in words that give none of it away; null if nothing.</param>
public sealed record ExportedAddress(string Url, string? Omitted)
{
    /// <param name="withSecrets">
    /// The address keeps its keys, and a feed's gets its username and password. An address has no place for the rest.
    /// </param>
    public static ExportedAddress Of(Source source, bool withSecrets)
    {
        var settings = source.Settings;
        var url = withSecrets ? settings.Url : settings.Shareable().Url;
        var omitted = url == settings.Url ? [] : KeylessAddress.DescribeKeys(settings.Url).ToList();

        var isDocument = SourceTypes.Find(source.Type)?.ReadsFiles ?? true;
        if (withSecrets && settings.HasLogin && isDocument)
        {
            url = WithLogin(settings);
        }
        else if (settings.HasLogin || SourceSettings.SecretKeys.Any(settings.TypeKeys().ContainsKey))
        {
            omitted.Add("its login");
        }

        if (settings.Headers.Count > settings.Shareable().Headers.Count)
        {
            omitted.Add("its headers");
        }

        return new ExportedAddress(url, omitted.Count > 0 ? string.Join(" and ", omitted) : null);
    }

    private static string WithLogin(SourceSettings settings)
    {
        var login = $"{Uri.EscapeDataString(settings.Username ?? "")}:{Uri.EscapeDataString(settings.Password ?? "")}@";
        var address = settings.Address;
        return address.AbsoluteUri.Insert(address.Scheme.Length + Uri.SchemeDelimiter.Length, login);
    }
}
