using System.Net;
using System.Text;
using System.Text.Json;
using AngleSharp.Html.Dom;
using AngleSharp.Html.Parser;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Tests.Sources;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Pictures;

/// <summary>The whole server, beside a site that counts as public and one on the owner's network.</summary>
public abstract class PictureTest : IAsyncLifetime
{
    private protected TestServer Server { get; private set; } = null!;

    private protected StandInSite Site { get; private set; } = null!;

    private protected StandInSite PrivateSite { get; private set; } = null!;

    private protected ApiClient Api => Server.Api;

    public async ValueTask InitializeAsync()
    {
        Server = await TestServer.StartAsync();
        Site = await StandInSite.StartAsync(LoopbackNetwork.PublicHost);
        PrivateSite = await StandInSite.StartAsync();
    }

    public async ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        await Server.DisposeAsync();
        await Site.DisposeAsync();
        await PrivateSite.DisposeAsync();
    }

    /// <summary>A file that begins as a GIF does, and is ASCII so that it can be compared as text.</summary>
    private protected static string Gif(string name, int length = 40) => $"GIF89a{name}".PadRight(length, '.');

    private protected static string Img(string address) => $"""<img src="{address}">""";

    private protected static async Task<IHtmlDocument> ReadPageAsync(ApiClient api, string path) =>
        new HtmlParser().ParseDocument((await api.GetAsync(path)).Ok.Text);

    private protected static int CountRequests(StandInSite site, string path) =>
        site.Requests.Count(request => request.Path == path);

    private protected string ServePicture(string name, int length = 40) =>
        Site.Serve($"/{name}.gif", Gif(name, length), "image/gif");

    private protected async Task PostAsync(string id, string html, bool starred = false)
    {
        var busybird = new
        {
            html,
            starred,
            title = id,
            status_permalink = Site.Url($"/{id}"),
        };
        await Api.AddAsync(
            JsonSerializer.Serialize(
                new
                {
                    id,
                    text = id,
                    busybird,
                }
            )
        );
    }

    /// <summary>Adds and polls a feed of one item. Returns the ids of the source and the item.</summary>
    private protected async Task<(string Source, string Item)> AddFeedAsync(
        StandInSite site,
        string name,
        string html,
        string channel = ""
    )
    {
        var description = $"<description>{WebUtility.HtmlEncode(html)}</description>";
        var item = $"<item><title>{name}</title><link>{site.Url($"/{name}")}</link>{description}</item>";
        var url = site.Serve(
            $"/{name}.xml",
            Encoding.UTF8.GetBytes($"<rss><channel><title>{name}</title>{channel}{item}</channel></rss>")
        );
        var added = await Api.PostAsync(
            "api/timelines/home/sources",
            JsonSerializer.Serialize(new { url, paused = true })
        );
        var source = added.Ok.Json.Text("id")!;
        (await Api.PostAsync($"api/sources/{source}/refresh")).EnsureSuccess();
        var store = Server.Get<IStatusStore>();
        return (source, store.Find(store.LastSequence)!.Id);
    }

    private protected StatusEntry EntryOf(string id) =>
        Server.Get<IStatusStore>().Find(Server.Get<TimelineCatalog>().Find("home")!.Id, id)!;

    private protected Task<IHtmlDocument> ReadItemAsync(string id) =>
        ReadPageAsync(Api, $"items/{EntryOf(id).Sequence}");

    /// <summary>The addresses that the dashboard gives the pictures in an item's text.</summary>
    private protected async Task<string[]> PicturesOfAsync(string id)
    {
        var page = await ReadItemAsync(id);
        return [.. page.QuerySelectorAll(".bb-html img").Select(image => image.GetAttribute("src")!)];
    }

    /// <summary>Posts a status with this picture, and returns the picture's address in the dashboard.</summary>
    private protected async Task<string> SignAsync(string address)
    {
        var id = Guid.NewGuid().ToString();
        await PostAsync(id, Img(address));
        return Assert.Single(await PicturesOfAsync(id));
    }
}
