using System.Text.Json;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Core.Statuses;

/// <summary>Cuts a body into statuses one at a time, so that a limit is met before the memory is spent.</summary>
public static class StatusJson
{
    /// <summary>Reads a status or an array of them, or several of these in a row. Each is valid until the next is asked for.</summary>
    /// <param name="subject">What the bytes are, to begin an error with.</param>
    public static IEnumerable<JsonElement> Read(Memory<byte> bytes, string subject, Limits limits)
    {
        var utf8 = JsonText.Decode(bytes, subject);
        foreach (var range in Split(utf8.Span, subject, limits))
        {
            using var status = JsonDocument.Parse(utf8[range], new JsonDocumentOptions { MaxDepth = limits.JsonDepth });
            yield return status.RootElement;
        }
    }

    internal static RefusedException TooLarge(int position, Limits limits) => Limits.Passed($"Status {position} is larger than {limits.StatusMiB} MiB", nameof(Limits.StatusMiB));

    private static List<Range> Split(ReadOnlySpan<byte> utf8, string subject, Limits limits)
    {
        var statuses = new List<Range>();
        var reader = new Utf8JsonReader(utf8, new JsonReaderOptions { MaxDepth = int.MaxValue, AllowMultipleValues = true });
        try
        {
            while (reader.Read())
            {
                if (reader is { CurrentDepth: 0, TokenType: JsonTokenType.StartArray or JsonTokenType.EndArray })
                {
                    continue;
                }

                var (start, depth) = ((int)reader.TokenStartIndex, reader.CurrentDepth);
                while (reader.CurrentDepth > depth || reader.TokenType is JsonTokenType.StartObject or JsonTokenType.StartArray)
                {
                    if (reader.TokenType is JsonTokenType.StartObject or JsonTokenType.StartArray && reader.CurrentDepth - depth >= limits.JsonDepth)
                    {
                        throw Limits.Passed($"Status {statuses.Count + 1} is nested beyond a depth of {limits.JsonDepth}", nameof(Limits.JsonDepth), Refusal.Invalid);
                    }

                    reader.Read();
                }

                statuses.Add(reader.BytesConsumed - start <= (long)limits.StatusMiB << 20 ? start..(int)reader.BytesConsumed : throw TooLarge(statuses.Count + 1, limits));
                if (statuses.Count > limits.StatusesPerRequest)
                {
                    throw Limits.Passed($"There are more than {limits.StatusesPerRequest} statuses in one request", nameof(Limits.StatusesPerRequest));
                }
            }
        }
        catch (JsonException fault)
        {
            throw JsonText.Invalid(fault, subject);
        }

        return statuses;
    }
}
