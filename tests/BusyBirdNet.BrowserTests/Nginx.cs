using System.Diagnostics;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace BusyBirdNet.BrowserTests;

/// <summary>
/// A real nginx on loopback, running the shipped example with only its addresses and certificate changed.
/// </summary>
internal sealed class Nginx : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly Process process;

    public Nginx(int upstreamPort)
    {
        var program = Installed.Require(Installed.Find("nginx"), "nginx is not installed.");
        Address = new Uri($"https://localhost:{Loopback.FindFreePort()}/reader/");
        WriteCertificate();
        WriteConfiguration(upstreamPort);
        process = Process.Start(program, ["-p", folder.Path, "-c", "nginx.conf", "-e", "error"]);
    }

    public Uri Address { get; }

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
        folder.Dispose();
    }

    private void WriteCertificate()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=localhost", key, HashAlgorithmName.SHA256);
        var now = DateTimeOffset.UtcNow;
        using var certificate = request.CreateSelfSigned(now.AddDays(-1), now.AddDays(1));
        File.WriteAllText(folder.File("fullchain.pem"), certificate.ExportCertificatePem());
        File.WriteAllText(folder.File("privkey.pem"), key.ExportPkcs8PrivateKeyPem());
    }

    private void WriteConfiguration(int upstreamPort)
    {
        var example = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "nginx.conf"))
            .Replace("listen 443", $"listen 127.0.0.1:{Address.Port}", StringComparison.Ordinal)
            .Replace("/etc/ssl/example.org", folder.Path, StringComparison.Ordinal)
            .Replace("127.0.0.1:5000", $"127.0.0.1:{upstreamPort}", StringComparison.Ordinal);
        string[] tempKinds = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"];
        var tempPaths = string.Concat(tempKinds.Select(kind => $"{kind}_temp_path {kind}; "));
        var configuration =
            "daemon off; master_process off; pid pid; error_log error; events {} "
            + $"http {{ access_log off; {tempPaths}\n{example} }}";
        File.WriteAllText(folder.File("nginx.conf"), configuration);
    }
}
