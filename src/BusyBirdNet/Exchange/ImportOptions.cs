using BusyBirdNet.Sources;

namespace BusyBirdNet.Exchange;

/// <summary>What the user has said about a file that is imported.</summary>
/// <param name="Paused">Sources are added without being polled.</param>
/// <param name="Flat">OPML folders do not become timelines.</param>
internal sealed record ImportOptions(FileHints Hints, bool Paused = false, bool Flat = false);
