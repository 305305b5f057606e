using System.Text.Json;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using NodaTime;

namespace BusyBirdNet.Core.Queries;

/// <summary>What a query can ask of one status. Rules and search both ask it, so they agree. Nothing is worked out before it is needed.</summary>
/// <param name="read">Gives the status's JSON, if a question needs more than its entry.</param>
public sealed class StatusFacts(StatusEntry entry, DateTimeZone zone, DateTimeOffset now, Func<JsonElement> read)
{
    private readonly HashSet<string>?[] terms = new HashSet<string>?[Facets.Fields.Length];
    private JsonElement? json;

    /// <summary>Rules change it as they run.</summary>
    public StatusEntry Entry { get; set; } = entry;

    public DateTimeZone Zone => zone;

    public DateTimeOffset Now => now;

    /// <summary>Every term that a field of a query finds it by, such as <c>tag:rust</c>.</summary>
    public IEnumerable<string> Terms =>
        Facets.Fields.SelectMany((name, place) => Values(place).Select(value => $"{name}:{value}"));

    /// <summary>All that a card shows as text, with a line between the parts.</summary>
    public string Text =>
        field ??= string.Join(
            '\n',
            ((JsonElement[])[Json.Shown(), Json.Shown().Field("quoted_status")]).SelectMany(TextsOf)
        );

    public string Title => field ??= Json.Shown().Field("busybird").Text("title") ?? "";

    /// <summary>The folded words, each between spaces, so that a phrase is a substring.</summary>
    public string Words => field ??= Folding.Spaced(Text);

    internal string TitleWords => field ??= Folding.Spaced(Title);

    internal string FoldedText => field ??= Folding.Fold(Text);

    private JsonElement Json => json ??= read();

    public static StatusFacts Of(StatusEntry entry, IStatusStore store, DateTimeZone zone, DateTimeOffset now) =>
        new(entry, zone, now, () => store.Load(entry)?.ToElement() ?? default);

    /// <param name="place">Of the field in <see cref="Facets.Fields"/>.</param>
    internal HashSet<string> Values(int place) =>
        terms[place] ??= [.. Facets.Values(Facets.Fields[place], Json).OfType<string>().Select(Facets.Normal)];

    private static IEnumerable<string> TextsOf(JsonElement status)
    {
        var (own, text) = (status.Field("busybird"), status.PlainText());
        string?[] parts =
        [
            own.Text("title") is { } title && !text.StartsWith(title, StringComparison.Ordinal) ? title : null,
            text,
            own.Text("warning"),
        ];
        return parts.Where(part => !string.IsNullOrEmpty(part))!;
    }
}
