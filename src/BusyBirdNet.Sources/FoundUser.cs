namespace BusyBirdNet.Sources;

/// <summary>A result of searching a server for people to follow.</summary>
/// <param name="Settings">A source that follows them.</param>
public sealed record FoundUser(string Name, SourceSettings Settings);
