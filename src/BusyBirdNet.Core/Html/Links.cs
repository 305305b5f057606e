using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Core.Html;

/// <summary>Addresses as documents write them.</summary>
public static class Links
{
    /// <summary>The http or https address that a link leads to, or null.</summary>
    public static Uri? Resolve(string? link, Uri? baseAddress)
    {
        // Browsers skip tabs and line breaks anywhere in an address.
        link = link?.Trim().ReplaceLineEndings("").Replace("\t", "", StringComparison.Ordinal);
        return string.IsNullOrEmpty(link) ? null
            : WebAddress.Parse(link) ?? (baseAddress is { IsAbsoluteUri: true } && Uri.TryCreate(baseAddress, link, out var resolved) ? WebAddress.Parse(resolved.AbsoluteUri) : null);
    }

    internal static string? Mail(string? link) =>
        link?.Trim() is { } address && address.StartsWith("mailto:", StringComparison.OrdinalIgnoreCase) ? address : null;
}
