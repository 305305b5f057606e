using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace BusyBirdNet.Tests.Sources;

/// <summary>Serves one feed over https on loopback, with a certificate that it has signed itself.</summary>
internal sealed class SecureSite : IAsyncDisposable
{
    private readonly X509Certificate2 certificate;
    private readonly WebApplication app;

    private SecureSite(int daysValid)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=nas.lan", key, HashAlgorithmName.SHA256);
        var now = DateTimeOffset.UtcNow;
        certificate = request.CreateSelfSigned(now.AddDays(-10), now.AddDays(daysValid));

        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().UseKestrelHttpsConfiguration();
        builder.WebHost.ConfigureKestrel(server =>
            server.Listen(IPAddress.Loopback, 0, port => port.UseHttps(certificate))
        );
        app = builder.Build();
        app.Run(context => context.Response.WriteAsync(StandInSite.Rss("secure")));
    }

    public string Url => app.Urls.First() + "/feed";

    public byte[] Fingerprint => SHA256.HashData(certificate.RawData);

    public static async Task<SecureSite> StartAsync(int daysValid = 10)
    {
        var site = new SecureSite(daysValid);
        await site.app.StartAsync();
        return site;
    }

    public async ValueTask DisposeAsync()
    {
        await app.StopAsync(new CancellationToken(canceled: true));
        await app.DisposeAsync();
        certificate.Dispose();
    }
}
