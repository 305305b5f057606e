using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Runtime.Versioning;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using BusyBirdNet.Sources;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Sources.Mail;

/// <summary>Dovecot 2.3 on loopback, with its own configuration and certificate. Any username has a mailbox.</summary>
[UnsupportedOSPlatform("windows")]
public sealed class Dovecot : IAsyncLifetime
{
    public const string Password = "plover-sand-1947";

    private const string Program = "/usr/sbin/dovecot";

    private readonly ScratchFolder folder = new();
    private Process? process;
    private int accounts;

    public int TlsPort { get; private set; }

    public int StartTlsPort { get; private set; }

    public string Fingerprint { get; private set; } = "";

    public async ValueTask InitializeAsync()
    {
        if (!File.Exists(Program))
        {
            return;
        }

        ChoosePorts();
        WriteCertificate();
        Maildir.CreateShared(folder.Path);
        await File.WriteAllTextAsync(folder.File("dovecot.conf"), Configuration());
        process = Process.Start(Program, ["-F", "-c", folder.File("dovecot.conf")]);

        // It logs its start once it has bound its ports.
        using var deadline = new CancellationTokenSource(TimeSpan.FromSeconds(20));
        while (!File.Exists(folder.File("log")) || !File.ReadAllText(folder.File("log")).Contains("starting up"))
        {
            Assert.False(process.HasExited, "Dovecot did not start.");
            await Task.Delay(20, deadline.Token);
        }
    }

    public async ValueTask DisposeAsync()
    {
        if (process is not null)
        {
            process.Kill(entireProcessTree: true);
            await process.WaitForExitAsync();
            process.Dispose();
        }

        folder.Dispose();
    }

    /// <summary>A new account with an empty folder. Skips the test if Dovecot is missing, except in CI.</summary>
    internal (Maildir Folder, SourceSettings Settings) CreateAccount(string directory = ".News", string path = "News")
    {
        const string Reason = "Install dovecot-imapd.";
        Assert.SkipWhen(process is null && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("CI")), Reason);
        Assert.True(process is not null, Reason);

        accounts++;
        var username = $"wren{accounts}@example.org";
        Maildir.CreateShared(folder.File(username));
        var settings = new SourceSettings
        {
            Url = $"imaps://127.0.0.1:{TlsPort}/{path}",
            Username = username,
            Password = Password,
            Certificate = Fingerprint,
        };
        return (new Maildir(Path.Combine(folder.File(username), directory)), settings);
    }

    private void ChoosePorts()
    {
        using var first = new TcpListener(IPAddress.Loopback, 0);
        using var second = new TcpListener(IPAddress.Loopback, 0);
        first.Start();
        second.Start();
        TlsPort = ((IPEndPoint)first.LocalEndpoint).Port;
        StartTlsPort = ((IPEndPoint)second.LocalEndpoint).Port;
    }

    private void WriteCertificate()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=mail.lan", key, HashAlgorithmName.SHA256);
        var now = DateTimeOffset.UtcNow;
        using var certificate = request.CreateSelfSigned(now.AddDays(-1), now.AddDays(1));
        File.WriteAllText(folder.File("certificate.pem"), certificate.ExportCertificatePem());
        File.WriteAllText(folder.File("key.pem"), key.ExportPkcs8PrivateKeyPem());
        Fingerprint = "sha256:" + Convert.ToHexStringLower(SHA256.HashData(certificate.RawData));
    }

    // Dovecot will not read mail as root, and can change to another user only if it is root.
    private string Configuration()
    {
        var user = Environment.IsPrivilegedProcess ? "nobody" : Environment.UserName;
        using var id = Process.Start(new ProcessStartInfo("id", ["-gn", user]) { RedirectStandardOutput = true })!;
        var group = id.StandardOutput.ReadToEnd().Trim();
        return $$"""
            base_dir = {{folder.File("run")}}
            state_dir = {{folder.File("state")}}
            log_path = {{folder.File("log")}}
            protocols = imap
            listen = 127.0.0.1
            default_login_user = {{user}}
            default_internal_user = {{user}}
            default_internal_group = {{group}}
            first_valid_uid = 1
            ssl_cert = <{{folder.File("certificate.pem")}}
            ssl_key = <{{folder.File("key.pem")}}
            auth_failure_delay = 0
            mail_location = maildir:{{folder.Path}}/%u:INDEX=MEMORY
            mail_fsync = never
            passdb {
              driver = static
              args = password={{Password}} nodelay=y
            }
            userdb {
              driver = static
              args = uid={{user}} gid={{group}} home={{folder.Path}}/%u
            }
            service anvil {
              chroot =
              unix_listener anvil-auth-penalty {
                mode = 0
              }
            }
            service imap-login {
              chroot =
              inet_listener imap {
                port = {{StartTlsPort}}
              }
              inet_listener imaps {
                port = {{TlsPort}}
              }
            }

            """;
    }
}
