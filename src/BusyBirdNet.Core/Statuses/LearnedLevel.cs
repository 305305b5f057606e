using System.Text;

namespace BusyBirdNet.Core.Statuses;

/// <summary>What learning added to a status's level, and why.</summary>
public sealed record LearnedLevel
{
    public const int MinShift = -1;
    public const int MaxShift = 2;

    // The reason's length is stored in one byte.
    private const int MaxReasonBytes = byte.MaxValue;

    /// <param name="reason">Words for the reader. A long one is cut short.</param>
    public LearnedLevel(int shift, string reason)
    {
        Shift = Math.Clamp(shift, MinShift, MaxShift);
        Reason = Shorten(reason);
    }

    public int Shift { get; }

    public string Reason { get; }

    /// <summary>As a card says it, such as "+1: you open most of Harbour News".</summary>
    public override string ToString() => $"{Ruling.FormatSigned(Shift)}: {Reason}";

    private static string Shorten(string reason)
    {
        if (Encoding.UTF8.GetByteCount(reason) <= MaxReasonBytes)
        {
            return reason;
        }

        Span<byte> kept = stackalloc byte[MaxReasonBytes - "…"u8.Length];
        System.Text.Unicode.Utf8.FromUtf16(reason, kept, out var charactersKept, out _);
        return reason[..charactersKept] + "…";
    }
}
