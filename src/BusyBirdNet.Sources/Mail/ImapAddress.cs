using System.Text.RegularExpressions;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Mail;

/// <summary>A folder on an IMAP server, written as <c>imaps://host[:port]/Folder</c>.</summary>
/// <param name="UsesStartTls">The connection begins in plain text, and is secured before the login.</param>
/// <param name="Folder">With a slash between its levels.</param>
internal sealed partial record ImapAddress(Uri Uri, int Port, bool UsesStartTls, string Folder)
{
    public const string Example = "imaps://mail.example.org/Newsletters";

    private const int TlsPort = 993;
    private const int StartTlsPort = 143;
    private const string Inbox = "INBOX";

    public static bool HasImapScheme(string url) =>
        url.StartsWith("imaps://", StringComparison.OrdinalIgnoreCase)
        || url.StartsWith("imap://", StringComparison.OrdinalIgnoreCase);

    public static ImapAddress? Parse(string url)
    {
        if (!HasImapScheme(url) || !Uri.TryCreate(url, UriKind.Absolute, out var uri))
        {
            return null;
        }

        var hasUsableHost = WebAddress.Parse($"https://{uri.Authority}/") is not null;
        if (!hasUsableHost || uri.Port == 0 || uri.Query.Length > 0)
        {
            return null;
        }

        var usesStartTls = uri.Scheme == "imap";
        var defaultPort = usesStartTls ? StartTlsPort : TlsPort;
        var folder = Uri.UnescapeDataString(uri.AbsolutePath).Trim('/');
        return new(uri, uri.Port < 0 ? defaultPort : uri.Port, usesStartTls, folder.Length > 0 ? folder : Inbox);
    }

    /// <summary>
    /// Takes the login out of an address. <see cref="System.Uri"/> cannot, as a mail account's name often has an @.
    /// </summary>
    public static (string Url, string? Username, string? Password) SplitLogin(string url)
    {
        var parts = Parts().Match(url).Groups;
        string? Unescaped(string name) => parts[name].Success ? Uri.UnescapeDataString(parts[name].Value) : null;

        // A folder's name may hold a #, and an IMAP address has no fragment.
        var rest = parts["rest"].Value.Replace("#", "%23", StringComparison.Ordinal);
        return (parts["scheme"].Value + rest, Unescaped("username"), Unescaped("password"));
    }

    /// <summary>Checks settings that have the type of mail, or an address of its kind.</summary>
    public static SettingFault? Check(SourceSettings settings)
    {
        if (settings.Kind != MailSource.Kind)
        {
            return new(nameof(settings.Type), "an IMAP address needs the type mail");
        }

        return Parse(settings.Url) is null
            ? new(nameof(settings.Url), $"it must be a server and a folder, such as {Example}")
            : null;
    }

    [GeneratedRegex(
        "^(?<scheme>[^/]*//)((?<username>[^:/]*)(:(?<password>[^/]*))?@)?(?<rest>.*)",
        RegexOptions.ExplicitCapture | RegexOptions.Singleline
    )]
    private static partial Regex Parts();
}
