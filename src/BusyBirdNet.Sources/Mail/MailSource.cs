using System.Text;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources.Mail;

/// <summary>Reads an IMAP folder. It names no type of MailKit's, so that only a poll loads that library.</summary>
internal sealed class MailSource(GuardedHttpClient guard, OutboundSettings outbound, Limits limits) : ISourceType
{
    public static SourceKind Kind { get; } =
        new("mail", "Newsletters (IMAP)", $"A mail folder, as {ImapAddress.Example}.")
        {
            Reader = typeof(MailSource),
            Login =
            [
                SourceKey.Username with
                {
                    Hint = "Often the whole mail address.",
                },
                SourceKey.Password with
                {
                    Hint = "An app password, if your provider has them.",
                },
            ],
            NeedsLogin = true,
            RecogniseAddress = settings => ImapAddress.HasImapScheme(settings.Url) ? new(settings, IsSure: true) : null,
            Check = CheckLogin,
        };

    public async Task ReadAsync(Poll poll, CancellationToken cancellation)
    {
        var settings = poll.Settings;
        if (string.IsNullOrEmpty(settings.Username) || string.IsNullOrEmpty(settings.Password))
        {
            throw new SourceException("A mail folder needs a login; give its username and password.")
            {
                NeedsLogin = true,
            };
        }

        // MimeKit looks a header's charset up by name, and takes one that it cannot find for Latin-1.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using var connection = new ImapConnection(settings, guard, outbound, cancellation);
        var folder = await ImapMailbox.OpenAsync(connection);
        var reader = new FolderReader(poll, folder, outbound, limits, cancellation);
        if (poll.SourceId is null)
        {
            await reader.PreviewAsync();
        }
        else
        {
            await reader.CatchUpAsync();
        }

        await connection.LogOutAsync();
    }

    private static SettingFault? CheckLogin(SourceSettings settings)
    {
        if (!string.IsNullOrEmpty(settings.Token))
        {
            return new(nameof(settings.Token), "mail does not use it; give Username and Password");
        }

        return settings.Headers.Count > 0 ? new(nameof(settings.Headers), "mail does not use them; remove them") : null;
    }
}
