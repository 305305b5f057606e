namespace BusyBirdNet.Core.Statuses;

/// <summary>The colour of a status's pin. The numbers are stored, so they must not change.</summary>
public enum PinColor : byte
{
    None = 0,
    Red = 1,
    Orange = 2,
    Yellow = 3,
    Green = 4,
    Blue = 5,
    Black = 6,
}
