using System.Text.Json;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Mastodon;

/// <summary>
/// What the account's filters want done with a post. The server lists those that match, whatever their context, and
/// leaves the rest to the client.
/// </summary>
/// <param name="Warning">Names the filters that put the post behind a warning, if any do.</param>
internal sealed record MastodonFilters(bool Hides, bool BlursMedia, string? Warning)
{
    public const string ThreadContext = "thread";

    private const int MaxTitleLength = 60;

    private static readonly MastodonFilters None = new(Hides: false, BlursMedia: false, Warning: null);

    public static string ContextOf(string stream) =>
        stream switch
        {
            "home" or "list" => "home",
            "notifications" => "notifications",
            "user" => "account",
            _ => "public",
        };

    /// <param name="context">Where the post is shown. With null, no filter applies.</param>
    /// <param name="statuses">The post, and the boost that brought it.</param>
    public static MastodonFilters For(string? context, params JsonElement[] statuses)
    {
        var filters = statuses
            .SelectMany(status => status.Items("filtered"))
            .Select(result => result.Field("filter"))
            .Where(filter => filter.Items("context").Any(name => name.Text() == context))
            .ToList();
        if (context is null || filters.Count == 0)
        {
            return None;
        }

        // An action that is not known counts as a warning.
        var titles = filters
            .Where(filter => ActionOf(filter) != "blur")
            .Select(filter => Excerpt.Line(filter.Text("title") ?? "untitled", MaxTitleLength))
            .Distinct()
            .ToList();
        return new MastodonFilters(
            Hides: filters.Exists(filter => ActionOf(filter) == "hide"),
            BlursMedia: filters.Exists(filter => ActionOf(filter) == "blur"),
            Warning: titles.Count == 0 ? null : $"Filtered: {string.Join(", ", titles)}"
        );
    }

    public string? AddTo(string? authorsWarning)
    {
        if (Warning is null || authorsWarning is null)
        {
            return Warning ?? authorsWarning;
        }

        return $"{Warning} · {authorsWarning}";
    }

    private static string? ActionOf(JsonElement filter) => filter.Text("filter_action");
}
