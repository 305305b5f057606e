using System.Globalization;
using System.Text;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources.Twtxt;

/// <summary>The owner's own twtxt file. Its posts are documents of the store, and so are in every backup.</summary>
public sealed class OwnTwtxt(TwtxtSettings settings, IDocumentStore documents, TimeProvider clock) : IDisposable
{
    private const string DocumentKind = "ownTwts";

    // This is how twtxt writes a line break within a post.
    private const string LineSeparator = "\u2028";

    private readonly SemaphoreSlim writeLock = new(1);
    private readonly Lazy<List<StoredTwt>> loadedTwts = new(() =>
        [.. documents.ReadAll<StoredTwt>(DocumentKind).OrderBy(twt => twt.Time)]
    );

    // A change replaces the whole list, so readers need no lock.
    private volatile List<StoredTwt>? changedTwts;
    private volatile RenderedFile? lastRendered;

    public bool IsOn => settings.Nick.Length > 0;

    public string Nick => settings.Nick;

    public string Url { get; } = WebAddress.Parse(settings.Url)?.AbsoluteUri ?? "";

    /// <summary>What twtxt clients put into their User-Agent, so that an author can find who follows them.</summary>
    internal string? DiscoveryComment =>
        IsOn && WebAddress.Parse(Url) is { } address
            ? $"+{HostNames.ToAscii(address).AbsoluteUri}; @{Uri.EscapeDataString(Nick)}"
            : null;

    /// <summary>Oldest first.</summary>
    internal IEnumerable<Twt> Twts => StoredTwts.Select(stored => stored.ToTwt());

    private List<StoredTwt> StoredTwts => changedTwts ?? loadedTwts.Value;

    /// <summary>The file, as UTF-8.</summary>
    public byte[] Bytes()
    {
        var twts = StoredTwts;
        var rendered = lastRendered;
        if (rendered is null || !ReferenceEquals(rendered.Twts, twts))
        {
            rendered = new RenderedFile(twts, Render(twts));
            lastRendered = rendered;
        }

        return rendered.Bytes;
    }

    public void Dispose() => writeLock.Dispose();

    /// <summary>Adds a post, unless there is already one with this key.</summary>
    internal Task<Twt> AddAsync(string key, string text) => writeLock.InTurnAsync(() => AddUnderLockAsync(key, text));

    internal Task RemoveAsync(Twt twt) => writeLock.InTurnAsync(() => RemoveUnderLockAsync(twt));

    private static string ToOneLine(string text)
    {
        var letters = text.ReplaceLineEndings(LineSeparator).Select(letter => char.IsControl(letter) ? ' ' : letter);
        return string.Concat(letters).Trim();
    }

    private async Task<Twt> AddUnderLockAsync(string key, string text)
    {
        if (StoredTwts.Find(twt => twt.Key == key) is { } existing)
        {
            return existing.ToTwt();
        }

        // Readers tell posts apart by their second, and take a new text in the same second for an edit.
        var firstFreeSecond = StoredTwts.Count > 0 ? StoredTwts[^1].Time + 1 : 0;
        var second = Math.Max(clock.GetUtcNow().ToUnixTimeSeconds(), firstFreeSecond);
        var added = new StoredTwt(key, second, ToOneLine(text));
        await documents.WriteAsync(DocumentKind, key, added);
        changedTwts = [.. StoredTwts, added];
        return added.ToTwt();
    }

    private async Task RemoveUnderLockAsync(Twt twt)
    {
        if (StoredTwts.Find(stored => stored.ToTwt() == twt) is { } found)
        {
            await documents.RemoveAsync(DocumentKind, found.Key);
            changedTwts = StoredTwts.FindAll(stored => stored != found);
        }
    }

    private byte[] Render(List<StoredTwt> twts)
    {
        (string Key, string? Value)[] metadata =
        [
            ("nick", Nick),
            ("url", Url),
            ("description", settings.Description),
            ("avatar", WebAddress.Parse(settings.Avatar)?.AbsoluteUri),
        ];
        var metadataLines = metadata
            .Where(field => !string.IsNullOrEmpty(field.Value))
            .Select(field => $"# {field.Key} = {field.Value}\n");
        var postLines = twts.Select(twt => twt.ToLine());
        return Encoding.UTF8.GetBytes(string.Concat(metadataLines.Concat(postLines)));
    }

    /// <summary>A post as a document of the store.</summary>
    /// <param name="Time">In Unix seconds.</param>
    private sealed record StoredTwt(string Key, long Time, string Text)
    {
        public Twt ToTwt() => new(DateTimeOffset.FromUnixTimeSeconds(Time), Text);

        public string ToLine()
        {
            var time = ToTwt().Time.UtcDateTime.ToString("s", CultureInfo.InvariantCulture);
            return $"{time}Z\t{Text}\n";
        }
    }

    /// <summary>The file's bytes, with the list that they were made from.</summary>
    private sealed record RenderedFile(List<StoredTwt> Twts, byte[] Bytes);
}
