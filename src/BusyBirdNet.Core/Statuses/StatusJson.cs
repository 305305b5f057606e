using System.Text.Json;
using BusyBirdNet.Core.Text;
using NodaTime;

namespace BusyBirdNet.Core.Statuses;

/// <summary>Parses statuses one at a time, so that a limit is met before the memory is spent.</summary>
public static class StatusJson
{
    /// <summary>
    /// Reads a status, an array of them, a saved API reply that holds such an array, or several of these in a row. Each
    /// element is valid only until the next is asked for.
    /// </summary>
    /// <param name="subject">What the bytes are, to begin an error with.</param>
    /// <param name="charset">The charset that the sender declared.</param>
    public static IEnumerable<JsonElement> Read(
        Memory<byte> bytes,
        string subject,
        Limits limits,
        string? charset = null
    )
    {
        var utf8 = JsonText.Decode(bytes, subject, charset);
        var options = new JsonDocumentOptions { MaxDepth = limits.JsonDepth };
        foreach (var range in FindStatuses(utf8.Span, subject, limits))
        {
            using var status = JsonDocument.Parse(utf8[range], options);
            yield return status.RootElement;
        }
    }

    /// <summary>Refuses a status that has a bad id, date, level, star or pin.</summary>
    /// <param name="position">The status's position in its request, counted from 1, for errors.</param>
    public static void Check(JsonElement status, int position) => StatusDraft.Read(status, position, DateTimeZone.Utc);

    public static RefusedException TooMany(Limits limits) =>
        Limits.Passed(
            $"There are more than {limits.StatusesPerRequest} statuses in one request",
            nameof(Limits.StatusesPerRequest)
        );

    internal static RefusedException TooLarge(int position, Limits limits) =>
        Limits.Passed($"Status {position} is larger than {limits.StatusMiB} MiB", nameof(Limits.StatusMiB));

    /// <summary>Where each status lies in the bytes.</summary>
    private static List<Range> FindStatuses(ReadOnlySpan<byte> utf8, string subject, Limits limits)
    {
        var statuses = new List<Range>();
        var options = new JsonReaderOptions { MaxDepth = int.MaxValue, AllowMultipleValues = true };
        var reader = new Utf8JsonReader(utf8, options);
        try
        {
            while (reader.Read())
            {
                if (reader.TokenType == JsonTokenType.StartObject && IsSavedReply(reader))
                {
                    ReadSavedReply(ref reader, statuses, limits);
                }
                else if (reader.TokenType == JsonTokenType.StartArray)
                {
                    ReadArray(ref reader, statuses, limits);
                }
                else
                {
                    ReadStatus(ref reader, statuses, limits);
                }
            }
        }
        catch (JsonException exception)
        {
            throw JsonText.Invalid(exception, subject);
        }

        return statuses;
    }

    /// <param name="lookahead">A copy of the reader, so that the caller's does not move.</param>
    private static bool IsSavedReply(Utf8JsonReader lookahead)
    {
        var hasStatusArray = false;
        while (ReadPropertyName(ref lookahead))
        {
            // A status may have a field named "statuses" too, but then it also has an id, a text or a date.
            var isFieldOfStatus =
                lookahead.ValueTextEquals("id"u8)
                || lookahead.ValueTextEquals("text"u8)
                || lookahead.ValueTextEquals("created_at"u8);
            if (isFieldOfStatus)
            {
                return false;
            }

            hasStatusArray |= MoveToStatusArray(ref lookahead);
            lookahead.Skip();
        }

        return hasStatusArray;
    }

    private static void ReadSavedReply(ref Utf8JsonReader reader, List<Range> statuses, Limits limits)
    {
        while (ReadPropertyName(ref reader))
        {
            if (MoveToStatusArray(ref reader))
            {
                ReadArray(ref reader, statuses, limits);
            }
            else
            {
                reader.Skip();
            }
        }
    }

    private static bool ReadPropertyName(ref Utf8JsonReader reader) =>
        reader.Read() && reader.TokenType == JsonTokenType.PropertyName;

    /// <summary>Moves from a property's name to its value, and says whether that is the array of statuses.</summary>
    private static bool MoveToStatusArray(ref Utf8JsonReader reader)
    {
        var isNamedStatuses = reader.ValueTextEquals("statuses"u8);
        reader.Read();
        return isNamedStatuses && reader.TokenType == JsonTokenType.StartArray;
    }

    private static void ReadArray(ref Utf8JsonReader reader, List<Range> statuses, Limits limits)
    {
        while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
        {
            ReadStatus(ref reader, statuses, limits);
        }
    }

    private static void ReadStatus(ref Utf8JsonReader reader, List<Range> statuses, Limits limits)
    {
        var position = statuses.Count + 1;
        var start = (int)reader.TokenStartIndex;
        var startDepth = reader.CurrentDepth;
        while (reader.CurrentDepth > startDepth || OpensContainer(reader.TokenType))
        {
            if (OpensContainer(reader.TokenType) && reader.CurrentDepth - startDepth >= limits.JsonDepth)
            {
                throw Limits.Passed(
                    $"Status {position} is nested beyond a depth of {limits.JsonDepth}",
                    nameof(Limits.JsonDepth),
                    Refusal.Invalid
                );
            }

            reader.Read();
        }

        var end = (int)reader.BytesConsumed;
        if (end - start > limits.MaxStatusBytes)
        {
            throw TooLarge(position, limits);
        }

        statuses.Add(start..end);
        if (statuses.Count > limits.StatusesPerRequest)
        {
            throw TooMany(limits);
        }
    }

    private static bool OpensContainer(JsonTokenType token) =>
        token is JsonTokenType.StartObject or JsonTokenType.StartArray;
}
