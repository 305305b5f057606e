namespace BusyBirdNet.Sources.Managing;

/// <summary>
/// A document that exists while a source's statuses are leaving a timeline. The names of its properties are stored.
/// </summary>
/// <param name="Deletes">The source is being removed with its statuses, rather than moved.</param>
internal sealed record PendingMove(string SourceId, int OriginId, bool Deletes)
{
    public const string Kind = "sourceMoves";

    public string Key() => $"{SourceId}:{OriginId}";
}
