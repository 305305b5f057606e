using BusyBirdNet.Sources;
using Microsoft.AspNetCore.Http;

namespace BusyBirdNet.Tests.Sources.Contract;

/// <summary>Numbered pages of 20. Past the end it repeats the last, as getwtxt does.</summary>
internal sealed class RegistryStandIn : StandInNetwork
{
    protected override string Path => "/api/plain/tweets";

    protected override SourceSettings Prepare() =>
        new()
        {
            Type = "twtxt-registry",
            Url = Site.Url("/api/"),
            Token = Token,
        };

    protected override string List(HttpContext context)
    {
        var pageNumber = Number(context.Request, "page", 1);
        var page = Posts.Take(pageNumber * 20).TakeLast(20);
        var lines = page.Select(post => $"wren\thttps://wren.example/twtxt.txt\t{Iso(post)}\t{TextOf(post)}");
        return string.Join('\n', lines);
    }
}
