using BusyBirdNet.Core;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Tests.Sources.Http;

public class CertificateTests : FakeClockTest
{
    [Theory]
    [InlineData(10, "it is self-signed")]
    [InlineData(-1, "it has expired")]
    public async Task A_certificate_is_named_and_its_pin_serves_one_source(int daysValid, string fault)
    {
        await using var secure = await SecureSite.StartAsync(daysValid);
        var fingerprint = "sha256:" + Convert.ToHexStringLower(secure.Fingerprint);
        var source = await AddPausedAsync(secure.Url);

        var failure = await FailureOf(source);
        Assert.Contains(fault, failure.Message);
        Assert.Contains($"set the source's Certificate to {fingerprint}", failure.Message);
        Assert.Equal(fingerprint, Health(source).UntrustedCertificate);

        var asOpenSslPrints = "sha256 Fingerprint=" + BitConverter.ToString(secure.Fingerprint).Replace('-', ':');
        await ChangeAsync(source, new { certificate = asOpenSslPrints });
        await RestartAsync();
        Assert.Equal(1, await RefreshAsync(source));

        // The pinned source's connection is still open.
        Assert.Contains("not trusted", (await FailureOf(await AddPausedAsync(secure.Url + "?other"))).Message);
    }

    [Fact]
    public async Task A_pin_trusts_no_other_certificate_and_no_other_host()
    {
        await using var secure = await SecureSite.StartAsync();
        var wrongPin = await AddAsync(new SourceSettings { Url = secure.Url, Certificate = new string('0', 64) });
        Assert.Contains("is not the one that is pinned", (await FailureOf(wrongPin)).Message);

        var redirected = new SourceSettings
        {
            Url = Site.Redirect("/", secure.Url.Replace("127.0.0.1", "localhost")),
            Certificate = Convert.ToHexString(secure.Fingerprint),
        };
        var failure = await FailureOf(await AddAsync(redirected));
        Assert.Contains("only for a source whose own address is on that host", failure.Message);
        Assert.Null(failure.UntrustedCertificate);

        var refusal = await Assert.ThrowsAsync<RefusedException>(() =>
            ChangeAsync(wrongPin, new { certificate = "any" })
        );
        Assert.Contains("SHA-256 fingerprint", refusal.Message);
    }
}
