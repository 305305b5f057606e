namespace BusyBirdNet.Tests.Sources.Pages;

/// <summary>The pages of a site that has no feed.</summary>
internal static class NewsSite
{
    /// <summary>A page with a menu, a sidebar and a footer around its content.</summary>
    public static string Page(string content) =>
        $"""
            <!doctype html><html lang="en"><title>Harbour News</title>
            <nav><ul>
              <li><a href="/">Home</a><li><a href="/about">About the harbour</a><li><a href="/shop">Shop</a>
            </ul></nav>
            <div id="content">{content}</div>
            <aside><ul>
              <li><a href="/old/1">The most read story of last year</a>
              <li><a href="/old/2">A guide to the tides and winds</a>
              <li><a href="/old/3">How the lighthouse came to be built</a>
            </ul></aside>
            <footer><a href="/terms">Terms of use</a> <a href="/privacy">Privacy policy</a></footer>
            """;

    /// <summary>A page with an undated story for each name.</summary>
    public static string Stories(string names, string query = "") =>
        Page(string.Concat(names.Split(' ').Select(name => Story(name, query))));

    private static string Story(string name, string query) =>
        $"""
            <article class="story">
              <h2><a href="/news/{name}{query}">{name}</a></h2>
              <p>All about {name}.</p> <a class="talk" href="/talk/{name}">Talk of {name}</a>
            </article>
            """;
}
