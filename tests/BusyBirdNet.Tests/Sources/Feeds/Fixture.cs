using System.Text;
using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Files;

namespace BusyBirdNet.Tests.Sources.Feeds;

/// <summary>Small feeds, and the statuses that they give.</summary>
internal static class Fixture
{
    public static DateTimeOffset Now { get; } = new(2025, 6, 1, 12, 0, 0, TimeSpan.Zero);

    public static string Rss(params string[] items)
    {
        const string Channel = "<title>Birds</title><link>https://birds.example/</link>";
        var elements = string.Concat(items.Select(item => $"<item>{item}</item>"));
        return $"<rss version=\"2.0\"><channel>{Channel}{elements}</channel></rss>";
    }

    public static string Atom(string entry) =>
        $"<feed xmlns=\"http://www.w3.org/2005/Atom\"><title>Birds</title><entry>{entry}</entry></feed>";

    public static IReadOnlyList<JsonElement>? TryRead(string feed) => FeedFile.Read(Encoding.UTF8.GetBytes(feed), Now);

    public static IReadOnlyList<JsonElement> Read(string feed) =>
        Assert.IsAssignableFrom<IReadOnlyList<JsonElement>>(TryRead(feed));

    public static JsonElement One(string feed) => Assert.Single(Read(feed));

    /// <summary>A field of the status's <c>busybird</c> object.</summary>
    public static string? Own(this JsonElement status, string name) => status.Field("busybird").Text(name);

    public static void AssertJson(string expected, JsonElement actual) =>
        Assert.True(JsonElement.DeepEquals(JsonElement.Parse(expected), actual), actual.ToString());
}
