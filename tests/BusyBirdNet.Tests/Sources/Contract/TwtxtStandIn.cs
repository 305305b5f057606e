using BusyBirdNet.Sources;
using Microsoft.AspNetCore.Http;

namespace BusyBirdNet.Tests.Sources.Contract;

/// <summary>A twtxt file that moves to an archive after every 50 posts.</summary>
internal sealed class TwtxtStandIn : StandInNetwork
{
    protected override string Path => "/twtxt.txt";

    protected override SourceSettings Prepare() => new() { Url = Site.Url(Path), Token = Token };

    protected override string List(HttpContext context)
    {
        var part = Number(context.Request, "part", Count / 50);
        var lines = Posts
            .Where(post => post / 50 == part)
            .Reverse()
            .Select(post => $"{TimeOf(post).AddSeconds(post % 3):O}\t{TextOf(post)}\n")
            .ToList();
        context.Response.StatusCode = lines.Count == 0 ? 404 : 200;
        var previous = part > 0 ? $"# prev = abcdefg twtxt.txt?part={part - 1}\n" : "";
        return $"# nick = wren\n{previous}{string.Concat(lines)}";
    }
}
