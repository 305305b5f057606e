using BusyBirdNet.Core;

namespace BusyBirdNet.Learning;

/// <summary>What the reader has told learning, beside each timeline's setting. It is stored.</summary>
internal sealed record LearningChoices
{
    /// <summary>The reader has been offered learning, and is not to be asked again.</summary>
    public bool WasOffered { get; init; }

    /// <summary>The words and labels that are not to be learned from.</summary>
    public IReadOnlyList<string> Struck { get; init; } = [];

    /// <summary>The handles that mean the reader, besides those of the accounts.</summary>
    public IReadOnlyList<string> Names { get; init; } = [];

    /// <summary>The timelines that may hold learned levels, so that they are taken back even after a restart.</summary>
    public IReadOnlyList<int> LevelledTimelineIds { get; init; } = [];
}

/// <summary>Reads and changes the <see cref="LearningChoices"/>.</summary>
internal sealed class LearningChoicesStore(IDocumentStore documents) : IDisposable
{
    private const string DocumentKind = "learning";
    private const string DocumentKey = "choices";

    private readonly SemaphoreSlim writeLock = new(1);
    private LearningChoices? current;

    public LearningChoices Current => LazyInitializer.EnsureInitialized(ref current, Read);

    public Task ChangeAsync(Func<LearningChoices, LearningChoices> change) =>
        writeLock.InTurnAsync(async () =>
        {
            var changed = change(Current);
            await documents.WriteAsync(DocumentKind, DocumentKey, changed);
            current = changed;
        });

    public void Dispose() => writeLock.Dispose();

    private LearningChoices Read() => documents.Read<LearningChoices>(DocumentKind, DocumentKey) ?? new();
}
