using System.Text.Json;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Core.Statuses;

/// <summary>Cuts a body into statuses one at a time, so that a limit is met before the memory is spent.</summary>
public static class StatusJson
{
    /// <summary>Reads a status, an array of them or a saved reply that holds one, or several of these in a row. Each is valid until the next is asked for.</summary>
    /// <param name="subject">What the bytes are, to begin an error with.</param>
    /// <param name="charset">What the sender says that they are in.</param>
    public static IEnumerable<JsonElement> Read(
        Memory<byte> bytes,
        string subject,
        Limits limits,
        string? charset = null
    )
    {
        var utf8 = JsonText.Decode(bytes, subject, charset);
        foreach (var range in Split(utf8.Span, subject, limits))
        {
            using var status = JsonDocument.Parse(utf8[range], new JsonDocumentOptions { MaxDepth = limits.JsonDepth });
            yield return status.RootElement;
        }
    }

    internal static RefusedException TooLarge(int position, Limits limits) =>
        Limits.Passed($"Status {position} is larger than {limits.StatusMiB} MiB", nameof(Limits.StatusMiB));

    private static List<Range> Split(ReadOnlySpan<byte> utf8, string subject, Limits limits)
    {
        var statuses = new List<Range>();
        var reader = new Utf8JsonReader(
            utf8,
            new JsonReaderOptions { MaxDepth = int.MaxValue, AllowMultipleValues = true }
        );
        try
        {
            while (reader.Read())
            {
                if (reader.TokenType == JsonTokenType.StartObject && IsSavedReply(reader))
                {
                    while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
                    {
                        var wanted = reader.ValueTextEquals("statuses"u8);
                        reader.Read();
                        TakeItems(ref reader, wanted ? statuses : null, limits);
                    }
                }
                else if (reader.TokenType == JsonTokenType.StartArray)
                {
                    TakeItems(ref reader, statuses, limits);
                }
                else
                {
                    Take(ref reader, statuses, limits);
                }
            }
        }
        catch (JsonException fault)
        {
            throw JsonText.Invalid(fault, subject);
        }

        return statuses;
    }

    // A status may have a field named "statuses" too, but then also an id, a text or a date.
    private static bool IsSavedReply(Utf8JsonReader ahead)
    {
        var holdsList = false;
        while (ahead.Read() && ahead.TokenType == JsonTokenType.PropertyName)
        {
            if (
                ahead.ValueTextEquals("id"u8)
                || ahead.ValueTextEquals("text"u8)
                || ahead.ValueTextEquals("created_at"u8)
            )
            {
                return false;
            }

            var named = ahead.ValueTextEquals("statuses"u8);
            holdsList |= ahead.Read() && named && ahead.TokenType == JsonTokenType.StartArray;
            ahead.Skip();
        }

        return holdsList;
    }

    /// <param name="statuses">Null passes over the value.</param>
    private static void TakeItems(ref Utf8JsonReader reader, List<Range>? statuses, Limits limits)
    {
        if (statuses is null || reader.TokenType != JsonTokenType.StartArray)
        {
            reader.Skip();
            return;
        }

        while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
        {
            Take(ref reader, statuses, limits);
        }
    }

    private static void Take(ref Utf8JsonReader reader, List<Range> statuses, Limits limits)
    {
        var (start, depth) = ((int)reader.TokenStartIndex, reader.CurrentDepth);
        while (reader.CurrentDepth > depth || reader.TokenType is JsonTokenType.StartObject or JsonTokenType.StartArray)
        {
            if (
                reader.TokenType is JsonTokenType.StartObject or JsonTokenType.StartArray
                && reader.CurrentDepth - depth >= limits.JsonDepth
            )
            {
                throw Limits.Passed(
                    $"Status {statuses.Count + 1} is nested beyond a depth of {limits.JsonDepth}",
                    nameof(Limits.JsonDepth),
                    Refusal.Invalid
                );
            }

            reader.Read();
        }

        statuses.Add(
            reader.BytesConsumed - start <= (long)limits.StatusMiB << 20
                ? start..(int)reader.BytesConsumed
                : throw TooLarge(statuses.Count + 1, limits)
        );
        if (statuses.Count > limits.StatusesPerRequest)
        {
            throw Limits.Passed(
                $"There are more than {limits.StatusesPerRequest} statuses in one request",
                nameof(Limits.StatusesPerRequest)
            );
        }
    }
}
