using System.Text.Json;
using BusyBirdNet.Core.Text;
using NodaTime;

namespace BusyBirdNet.Core.Statuses;

/// <summary>Reads the fields of an incoming status that mean something to us, and refuses a bad value.</summary>
/// <param name="position">The status's position in its request, counted from 1, for errors.</param>
/// <param name="zone">The zone of a time that names none.</param>
internal readonly struct StatusFieldReader(int position, DateTimeZone zone)
{
    // Every id is held in memory, and shares a stored document with others.
    public const int MaxIdLength = 32_768;

    /// <summary>As in the Perl BusyBird, an empty string stands for no time.</summary>
    public static bool IsMissingTime(JsonElement value) =>
        value.IsAbsent() || (value.ValueKind == JsonValueKind.String && string.IsNullOrWhiteSpace(value.GetString()));

    public string? ReadId(JsonElement value)
    {
        if (value.IsAbsent())
        {
            return null;
        }

        var id = value.AsId() ?? throw Invalid("id", value, "a string or a number");
        if (id.Length > MaxIdLength)
        {
            throw new RefusedException(
                $"Status {position}: id is longer than the limit of {MaxIdLength} characters.",
                Refusal.TooLarge
            );
        }

        return id;
    }

    public DateTimeOffset? ReadTime(string field, JsonElement value)
    {
        if (IsMissingTime(value))
        {
            return null;
        }

        if (StatusTime.Read(value, zone) is { } time)
        {
            return time;
        }

        if (StatusTime.IsAmbiguous(value.Text() ?? ""))
        {
            throw new RefusedException(
                $"Status {position}: {field} {value.Describe()} is ambiguous; write the year first, as in 2026-03-04."
            );
        }

        throw Invalid(field, value, "a date such as 'Sat Feb 02 17:38:12 +0900 2013' or '2013-02-02T17:38:12+09:00'");
    }

    public int? ReadLevel(JsonElement value)
    {
        if (value.IsAbsent())
        {
            return null;
        }

        return value.WholeNumber() ?? throw Invalid("busybird.level", value, "a 32-bit integer");
    }

    public bool ReadStarred(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.True => true,
            JsonValueKind.False or JsonValueKind.Null or JsonValueKind.Undefined => false,
            _ => throw Invalid("busybird.starred", value, "true or false"),
        };

    public PinColor ReadPin(JsonElement value) =>
        Pins.Parse(value) ?? throw Invalid("busybird.pin", value, Pins.Expected);

    public RefusedException Invalid(string field, JsonElement value, string expected) =>
        new($"Status {position}: {field} must be {expected}, not {value.Describe()}.");
}
