using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Connecting;

/// <summary>Reads a server's address as people type it, with or without its scheme.</summary>
internal static class TypedServer
{
    private const int MaxLength = 500;

    /// <summary>The address as a folder, without any login or query.</summary>
    /// <param name="expected">What to type, for the error.</param>
    public static Uri Read(string typed, string expected)
    {
        // The slash tells a server from a handle that is spelled like one.
        var text = typed.Trim();
        var withPath = text.Contains('/') ? text : $"{text}/";
        var address = text.Length <= MaxLength ? WebAddress.Parse(PastedAddress.Normalize(withPath)) : null;

        // The text is not quoted, as it may be a password that went into the wrong field.
        if (address is null)
        {
            throw new RefusedException($"Type {expected}.");
        }

        var server = address.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped);
        return new Uri($"{server}{address.AbsolutePath.TrimEnd('/')}/");
    }

    /// <summary>The address without its path.</summary>
    public static Uri ReadSite(string typed, string expected) => new(Read(typed, expected), "/");
}
