using BusyBirdNet.Sources;

namespace BusyBirdNet.Exchange;

/// <summary>What the user has said about a file that is imported.</summary>
/// <param name="Paused">Sources are added without being polled.</param>
/// <param name="Flat">The file's folders and timelines do not become timelines.</param>
/// <param name="Into">The timeline that the file names for its statuses. It is made if need be.</param>
internal sealed record ImportOptions(FileHints Hints, bool Paused = false, bool Flat = false, string? Into = null)
{
    /// <summary>Turns learning on in the timelines that get sources.</summary>
    public bool Learn { get; init; }
}
