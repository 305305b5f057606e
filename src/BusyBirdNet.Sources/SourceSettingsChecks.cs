using System.Text.RegularExpressions;
using AngleSharp.Css.Parser;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources;

/// <summary>The checks that hold for every type of source. <see cref="KindChecks"/> has the rest.</summary>
internal static partial class SourceSettingsChecks
{
    private const int MaxSelectorLength = 500;
    private const string NotAHeaderValue = "it must be printable ASCII on one line";

    private static readonly string[] TransportHeaders =
    [
        "Host",
        "Connection",
        "Content-Length",
        "Transfer-Encoding",
        "Upgrade",
        "Accept-Encoding",
        "If-None-Match",
        "If-Modified-Since",
        "Range",
    ];

    public static IEnumerable<SettingFault> FindFaults(SourceSettings settings)
    {
        // The checks of a type need a valid address.
        if ((CheckUrl(settings) ?? KindChecks.FirstFault(settings)) is { } fault)
        {
            yield return fault;
        }

        if (settings.Every < TimeSpan.FromSeconds(1) || settings.Every > TimeSpan.FromDays(365))
        {
            var every = Interval.Format(settings.Every);
            yield return new(nameof(settings.Every), $"{every} is out of range; use 1s to 365d");
        }

        if (CheckToken(settings) is { } tokenFault)
        {
            yield return tokenFault;
        }

        if (settings.Username?.Contains(':') == true)
        {
            yield return new(nameof(settings.Username), "it cannot contain a colon; put the password in Password");
        }

        if (settings.Certificate is not null && Http.CertificatePin.Parse(settings.Certificate) is null)
        {
            yield return new(
                nameof(settings.Certificate),
                "it must be a SHA-256 fingerprint, of 64 hexadecimal digits"
            );
        }

        if (CheckSelector(nameof(settings.FullTextKeep), settings.FullTextKeep) is { } keepFault)
        {
            yield return keepFault;
        }

        if (CheckSelector(nameof(settings.FullTextRemove), settings.FullTextRemove) is { } removeFault)
        {
            yield return removeFault;
        }

        foreach (var (name, value) in settings.Headers)
        {
            if (CheckHeader(name, value) is { } headerFault)
            {
                yield return headerFault;
            }
        }
    }

    public static SettingFault? CheckSelector(string key, string? selector)
    {
        if (selector?.Length > MaxSelectorLength)
        {
            return new(key, $"it is longer than {MaxSelectorLength} characters");
        }

        var isValid = selector is null || new CssSelectorParser().ParseSelector(selector) is not null;
        return isValid ? null : new(key, $"{Excerpt.Quote(selector!)} is not a CSS selector, such as article .text");
    }

    private static SettingFault? CheckUrl(SourceSettings settings)
    {
        if (settings.Kind == Mail.MailSource.Kind || Mail.ImapAddress.HasImapScheme(settings.Url))
        {
            return Mail.ImapAddress.Check(settings);
        }

        if (WebAddress.Parse(settings.Url) is not null || settings.IsLocalFile)
        {
            return null;
        }

        var opening = settings.Url.Length == 0 ? "it is missing; give" : "it must be";
        return new(
            nameof(settings.Url),
            $"{opening} an address that starts with https:// or http://, such as https://example.org/feed.xml, "
                + "or a handle such as @wren@mastodon.example"
        );
    }

    private static SettingFault? CheckToken(SourceSettings settings)
    {
        const string Key = nameof(settings.Token);
        if (string.IsNullOrEmpty(settings.Token))
        {
            return null;
        }

        if (settings.HasLogin)
        {
            return new(Key, "it cannot be sent together with Username and Password; keep one or the other");
        }

        return SourceSettings.IsHeaderValue(settings.Token) ? null : new(Key, NotAHeaderValue);
    }

    private static SettingFault? CheckHeader(string name, string value)
    {
        const string Key = nameof(SourceSettings.Headers);
        if (!HeaderName().IsMatch(name))
        {
            // A bad name is not quoted, as it is often a whole header line with its secret.
            return new(Key, "a header's name must be one word such as X-Api-Key, with no space or colon");
        }

        if (TransportHeaders.Contains(name, StringComparer.OrdinalIgnoreCase))
        {
            return new($"{Key}.{name}", "this header is set for each request; remove it");
        }

        return SourceSettings.IsHeaderValue(value) ? null : new($"{Key}.{name}", NotAHeaderValue);
    }

    [GeneratedRegex(@"^[A-Za-z0-9!#$%&'*+.^_`|~-]{1,100}\z")]
    private static partial Regex HeaderName();
}
