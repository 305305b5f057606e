using System.Text.Json;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using NodaTime;

namespace BusyBirdNet.Core.Queries;

/// <summary>
/// What a query can ask about one status. Rules and search both use it, so they agree. Nothing is worked out before it
/// is needed.
/// </summary>
/// <param name="read">Returns the status's JSON, and is called only if the entry is not enough.</param>
public sealed class StatusFacts(StatusEntry entry, DateTimeZone zone, DateTimeOffset now, Func<JsonElement> read)
{
    private readonly HashSet<string>?[] valuesByField = new HashSet<string>?[Facets.Fields.Length];
    private JsonElement? json;

    /// <summary>Rules change the entry as they run.</summary>
    public StatusEntry Entry { get; set; } = entry;

    public DateTimeZone Zone => zone;

    public DateTimeOffset Now => now;

    /// <summary>Every term that a field of a query finds the status by, such as <c>tag:rust</c>.</summary>
    public IEnumerable<string> Terms =>
        Facets.Fields.SelectMany((name, fieldIndex) => Values(fieldIndex).Select(value => $"{name}:{value}"));

    /// <summary>All that a card shows as text, with a line between the parts.</summary>
    public string Text => field ??= JoinTexts(Json.Shown());

    public string Title => field ??= Json.Shown().Field("busybird").Text("title") ?? "";

    /// <summary>The folded words, each between spaces, so that a phrase is a substring.</summary>
    public string Words => field ??= Folding.Spaced(Text);

    internal string TitleWords => field ??= Folding.Spaced(Title);

    internal string FoldedText => field ??= Folding.Fold(Text);

    internal JsonElement Json => json ??= read();

    public static StatusFacts Of(StatusEntry entry, IStatusStore store, DateTimeZone zone, DateTimeOffset now) =>
        new(entry, zone, now, () => store.Load(entry)?.ToElementToRead() ?? default);

    /// <summary>The normalised values of the field that has this index in <see cref="Facets.Fields"/>.</summary>
    internal HashSet<string> Values(int fieldIndex) =>
        valuesByField[fieldIndex] ??= ReadValues(Facets.Fields[fieldIndex]);

    private static string JoinTexts(JsonElement shown)
    {
        var texts = new List<string>();
        AddTexts(shown, texts);
        AddTexts(shown.Field("quoted_status"), texts);
        return string.Join('\n', texts);
    }

    private static void AddTexts(JsonElement status, List<string> texts)
    {
        var busybird = status.Field("busybird");
        var title = busybird.Text("title");
        var text = status.PlainText();
        if (title is not null && !text.StartsWith(title, StringComparison.Ordinal))
        {
            texts.Add(title);
        }

        if (text.Length > 0)
        {
            texts.Add(text);
        }

        if (busybird.Text("warning") is { } warning)
        {
            texts.Add(warning);
        }
    }

    private HashSet<string> ReadValues(string field) =>
        [.. Facets.Values(field, Json).OfType<string>().Select(Facets.Normalize)];
}
