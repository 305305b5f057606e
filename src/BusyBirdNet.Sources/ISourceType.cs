namespace BusyBirdNet.Sources;

/// <summary>
/// Reads one type of source. It stores only through its <see cref="Poll"/>, and fails with a
/// <see cref="SourceException"/>.
/// </summary>
internal interface ISourceType
{
    Task ReadAsync(Poll poll, CancellationToken cancellation);
}

/// <summary>A type of source whose server can be searched for people to follow.</summary>
internal interface IUserDirectory
{
    Task<IReadOnlyList<FoundUser>> FindUsersAsync(Poll poll, string query, CancellationToken cancellation);
}
