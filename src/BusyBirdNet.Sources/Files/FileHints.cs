namespace BusyBirdNet.Sources;

/// <summary>What a file does not say of itself.</summary>
/// <param name="Url">
/// Where the file came from, which gives its statuses the ids that polling there would. It is never contacted.
/// </param>
/// <param name="User">Who wrote the file's posts.</param>
public sealed record FileHints(string? Charset = null, Uri? Url = null, string? User = null);
