using System.Net;
using System.Net.Sockets;
using System.Runtime.Versioning;
using System.Text;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Mail;

namespace BusyBirdNet.Tests.Sources.Mail;

[UnsupportedOSPlatform("windows")]
public class MailSourceTests(Dovecot dovecot) : FakeClockTest, IClassFixture<Dovecot>
{
    [Fact]
    public async Task Messages_arrive_once_through_a_restart_and_new_uids_and_the_mailbox_stays_as_it_is()
    {
        var (folder, settings) = dovecot.CreateAccount();
        folder.DeliverLetters(1, 3);
        var source = await AddAsync(settings);
        var files = folder.Files;
        Assert.Equal(3, await RefreshAsync(source));
        Assert.Equal(files, folder.Files);

        await RestartAsync();
        Assert.Equal(0, await RefreshAsync(source));
        await Store.Statuses.DeleteAsync(Home.Id, [Entries()[0].Id]);
        folder.Deliver(Maildir.Letter("twin", "One."));
        folder.Deliver("From: cron@example.org\nSubject: nameless\n\nOne.\n");
        Assert.Equal(2, await RefreshAsync(source));

        // These two get UIDs below the cursor, and have the headers and sizes of messages that are known.
        folder.Deliver(Maildir.Letter("twin", "Two."));
        folder.Deliver("From: cron@example.org\nSubject: nameless\n\nTwo.\n");
        folder.Renumber();
        Assert.Equal(2, await RefreshAsync(source));
        Assert.Equal(6, Entries().Count);
    }

    [Fact]
    public async Task A_first_poll_takes_the_newest_and_new_uids_bring_none_of_the_rest()
    {
        var (folder, settings) = dovecot.CreateAccount();
        folder.DeliverLetters(1, FolderReader.FirstPollCount + 30);
        var preview = await Poller.PreviewAsync(settings, CancellationToken.None);
        Assert.Equal(230, preview.Count);
        Assert.Equal("n230", preview.Statuses[0].Field("busybird").Text("title"));

        var source = await AddAsync(settings);
        Assert.Equal(200, await RefreshAsync(source));
        Assert.Contains("n31", Titles());
        Assert.Contains(Texts(), text => text.Contains("had 230 messages when it was first read"));

        await RestartAsync();
        folder.Deliver(Maildir.Letter("late"));
        folder.Renumber();
        Assert.Equal(1, await RefreshAsync(source));
        Assert.Contains("late", Titles());
    }

    [Fact]
    public async Task A_message_that_is_too_large_or_that_the_server_cannot_give_costs_only_itself()
    {
        Limits = new OutboundSettings { MaxDocumentMiB = 2 };
        await RestartAsync();
        var (folder, settings) = dovecot.CreateAccount();
        var padding = string.Concat(Enumerable.Repeat(new string(' ', 998) + "\n", 1_100));
        folder.Deliver(Maildir.Letter("huge", padding + padding));
        folder.Deliver(Maildir.Letter("long", padding + "The end."));
        var unreadable = folder.Deliver(Maildir.Letter("unreadable"));
        folder.Deliver(Maildir.Letter("after"));
        File.SetUnixFileMode(unreadable, UnixFileMode.None);
        var source = await AddAsync(settings);
        for (var poll = 0; poll < 3; poll++)
        {
            await FailureOf(source);
            Assert.Equal(["huge", "long"], Titles().Order());
        }

        Assert.Equal(2, await RefreshAsync(source));
        Assert.Contains("after", Titles());
        Assert.Contains(Texts(), text => text.Contains("huge") && text.Contains("larger than the limit of 2 MiB"));
        Assert.Contains("long\n\nThe end.", Texts());
        Assert.Contains(Texts(), text => text.Contains("keeps failing to give it"));
    }

    [Fact]
    public async Task No_message_is_given_up_while_the_server_gives_none()
    {
        var (folder, settings) = dovecot.CreateAccount();
        folder.DeliverLetters(1, 2);
        Array.ForEach(folder.Files, file => File.SetUnixFileMode(file, UnixFileMode.None));
        var source = await AddAsync(settings);
        for (var poll = 0; poll < 4; poll++)
        {
            await FailureOf(source);
        }

        Assert.Empty(Entries());
    }

    [Fact]
    public async Task Two_accounts_share_a_timeline_and_a_folder_is_found_as_people_write_it()
    {
        var (first, firstSettings) = dovecot.CreateAccount(".Lists.B&APw-cher #1", "lists/Bücher #1");
        var (second, secondSettings) = dovecot.CreateAccount(".Lists.B&APw-cher #1", "lists/Bücher #1");
        first.DeliverLetters(1, 2);
        second.DeliverLetters(2, 2);
        Assert.Equal(2, await RefreshAsync(await AddAsync(firstSettings)));
        Assert.Equal(1, await RefreshAsync(await AddAsync(secondSettings)));

        var misspelt = await AddAsync(firstSettings with { Url = $"imaps://127.0.0.1:{dovecot.TlsPort}/INBOXX" });
        Assert.Contains("no folder 'INBOXX'; did you mean 'INBOX'?", (await FailureOf(misspelt)).Message);
    }

    [Fact]
    public async Task A_certificate_and_a_refused_login_are_named_and_the_password_never_is()
    {
        var (folder, settings) = dovecot.CreateAccount();
        folder.DeliverLetters(1, 1);
        var url = $"imap://{settings.Username}:wrong-secret@127.0.0.1:{dovecot.StartTlsPort}/News";
        var source = await AddPausedAsync(url);
        Assert.Equal($"imap://127.0.0.1:{dovecot.StartTlsPort}/News", source.Settings.Url);
        Assert.Contains("it is self-signed", (await FailureOf(source)).Message);
        Assert.Equal(dovecot.Fingerprint, Health(source).UntrustedCertificate);

        await ChangeAsync(source, new { certificate = dovecot.Fingerprint });
        Assert.Contains("refused the login", (await FailureOf(source)).Message);
        Assert.True(Health(source).NeedsLogin);

        source = await ChangeAsync(source, new { password = Dovecot.Password });
        Assert.Equal(1, await RefreshAsync(source));
        var exported = ExportedAddress.Of(source, withSecrets: true);
        var shown = string.Join('\n', [.. Warnings, $"{exported} {source.Settings} {Statuses()[0]}"]);
        Assert.DoesNotContain("wrong-secret", shown);
        Assert.DoesNotContain(Dovecot.Password, shown);
        Assert.Equal("its login", exported.Omitted);
    }

    [Fact]
    public async Task An_address_from_an_opml_file_may_not_be_a_private_one()
    {
        var (_, settings) = dovecot.CreateAccount();
        var imported = Outline.Of(1, settings.Url, "News").ToSettings();
        var source = await AddAsync(imported);
        await ChangeAsync(
            source,
            new
            {
                settings.Username,
                settings.Password,
                settings.Certificate,
            }
        );
        Assert.Contains("is a private address", (await FailureOf(source)).Message);

        Limits = new OutboundSettings { AllowPrivate = ["127.0.0.1"] };
        await RestartAsync();
        Assert.Equal(0, await RefreshAsync(source));
    }

    [Theory]
    [InlineData("* OK [CAPABILITY IMAP4rev1 AUTH=PLAIN] Ready\r\n", 0, "does not offer STARTTLS")]
    [InlineData("* OK ", 17, "larger than the limit of 16 MiB")]
    [InlineData("HTTP/1.1 400 Bad Request\r\n\r\n", 0, "is not IMAP")]
    public async Task A_server_without_tls_is_sent_no_login(string greeting, int moreMiB, string problem)
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var failure = FailureOf(await AddPausedAsync($"imap://wren:secret@{listener.LocalEndpoint}/"));
        using var client = await listener.AcceptSocketAsync(TestContext.Current.CancellationToken);
        var received = 0;
        try
        {
            await client.SendAsync(Encoding.ASCII.GetBytes(greeting + new string('x', moreMiB << 20)));
            received = await client.ReceiveAsync(new byte[100]);
        }
        catch (SocketException)
        {
            // The reader hung up before the greeting ended.
        }

        Assert.Contains(problem, (await failure).Message);
        Assert.Equal(0, received);
    }

    [Theory]
    [InlineData("mail", "https://example.org/", "such as imaps://")]
    [InlineData(null, "imaps://", "such as imaps://")]
    [InlineData(null, "imaps://example.org/News?password=secret", "such as imaps://")]
    [InlineData("feed", "imaps://example.org/News", "needs the type mail")]
    public async Task A_wrong_address_is_refused(string? type, string url, string problem)
    {
        var settings = new SourceSettings { Type = type, Url = url };
        var refusal = await Assert.ThrowsAsync<RefusedException>(() => AddAsync(settings));
        Assert.Contains(problem, refusal.Message);
    }
}
