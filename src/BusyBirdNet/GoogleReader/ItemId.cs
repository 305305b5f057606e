using System.Globalization;
using System.Numerics;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.GoogleReader;

/// <summary>
/// An item's id in the protocol: the status's sequence number, then six digits of a checksum of its id. After an older
/// backup is restored, other statuses take the lost sequence numbers, and the checksum keeps an app from mistaking
/// them for the ones that it has. Apps store these ids, so the formula must not change.
/// </summary>
internal readonly record struct ItemId(long Value)
{
    private const string LongFormPrefix = "tag:google.com,2005:reader/item/";

    // Readrops works only with ids of exactly 16 decimal digits.
    private const int Digits = 16;
    private const long Lowest = 1_000_000_000_000_000;
    private const long ChecksumRange = 1_000_000;

    public string LongForm => $"{LongFormPrefix}{Value:x16}";

    public static ItemId Of(StatusEntry entry)
    {
        var checksum = uint.MaxValue;
        foreach (var part in entry.Utf8Id)
        {
            checksum = BitOperations.Crc32C(checksum, part);
        }

        return new ItemId(Lowest + (entry.Sequence * ChecksumRange) + (checksum % ChecksumRange));
    }

    /// <summary>Reads the decimal form, and the hexadecimal one with or without its prefix and its padding.</summary>
    public static ItemId Parse(string text)
    {
        var digits = text.AsSpan().Trim();
        var hasPrefix = digits.StartsWith(LongFormPrefix, StringComparison.Ordinal);
        if (hasPrefix)
        {
            digits = digits[LongFormPrefix.Length..];
        }

        // Padded to the same length, the hexadecimal form always starts with a zero.
        var mayBeDecimal = !hasPrefix && digits.Length >= Digits && digits[0] != '0';
        if (mayBeDecimal && long.TryParse(digits, CultureInfo.InvariantCulture, out var value))
        {
            return new ItemId(value);
        }

        if (long.TryParse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out value))
        {
            return new ItemId(value);
        }

        throw new RefusedException($"{Excerpt.Quote(text)} is not the id of an item.");
    }

    public StatusEntry? FindIn(IStatusStore store)
    {
        var entry = Value < Lowest ? null : store.Find((Value - Lowest) / ChecksumRange);
        return entry is not null && Of(entry) == this ? entry : null;
    }

    public override string ToString() => Value.ToString(CultureInfo.InvariantCulture);
}
