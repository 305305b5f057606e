using BusyBirdNet.Sources;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Sources.Http;

public sealed class JsonDepthTests
{
    [Theory]
    [InlineData(
        "feed",
        "/",
        """{"version":"https://jsonfeed.org/version/1","items":[{"id":"1","title":"a","deep":@}]}"""
    )]
    [InlineData("mastodon", "/api/v1/timelines/public", """[{"id":"1","content":"a","deep":@}]""")]
    public async Task Fetched_json_may_be_as_deep_as_posted_json(string type, string path, string reply)
    {
        await using var site = await StandInSite.StartAsync();
        await using var server = await TestServer.StartAsync(""" "Limits": { "JsonDepth": 100 } """);
        Task<SourcePreview> ReadAsync(int depth)
        {
            site.Serve(path, reply.Replace("@", new string('[', depth) + new string(']', depth)));
            return server
                .Get<SourcePoller>()
                .PreviewAsync(new SourceSettings { Type = type, Url = site.Url("/") }, CancellationToken.None);
        }

        Assert.Equal(1, (await ReadAsync(90)).Count);
        Assert.Contains("Limits.JsonDepth", (await Assert.ThrowsAsync<SourceException>(() => ReadAsync(110))).Message);
    }
}
