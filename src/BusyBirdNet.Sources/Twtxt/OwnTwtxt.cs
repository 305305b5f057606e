using System.Globalization;
using System.Text;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Twtxt;

/// <summary>The owner's own twtxt file. Its posts are documents of the store, and so are in every backup.</summary>
public sealed class OwnTwtxt(TwtxtSettings settings, IDocumentStore documents, TimeProvider clock) : IDisposable
{
    private const string Kind = "ownTwts";

    private readonly SemaphoreSlim writing = new(1);
    private readonly Lazy<List<Stored>> loaded = new(() =>
        [.. documents.ReadAll<Stored>(Kind).OrderBy(twt => twt.Time)]
    );
    private volatile List<Stored>? changed;
    private volatile Tuple<List<Stored>, byte[]>? written;

    public bool IsOn => settings.Nick.Length > 0;

    public string Nick => settings.Nick;

    public string Url { get; } = WebAddress.Parse(settings.Url)?.AbsoluteUri ?? "";

    /// <summary>Oldest first.</summary>
    internal IEnumerable<Twt> Twts => All.Select(stored => stored.ToTwt());

    private List<Stored> All => changed ?? loaded.Value;

    /// <summary>The file, as UTF-8.</summary>
    public byte[] Bytes() =>
        All is var all && written is { } last && ReferenceEquals(last.Item1, all)
            ? last.Item2
            : (written = Tuple.Create(all, Write(all))).Item2;

    public void Dispose() => writing.Dispose();

    /// <summary>Adds a post, unless one of this key is there.</summary>
    internal Task<Twt> AddAsync(string key, string text) =>
        writing.InTurnAsync(async () =>
        {
            if (All.Find(twt => twt.Key == key) is not { } stored)
            {
                // Readers tell posts apart by their second, and take a new text in the same one for an edit.
                var second = Math.Max(clock.GetUtcNow().ToUnixTimeSeconds(), All is [.., var last] ? last.Time + 1 : 0);
                stored = new Stored(
                    key,
                    second,
                    string.Concat(
                            text.ReplaceLineEndings("\u2028").Select(letter => char.IsControl(letter) ? ' ' : letter)
                        )
                        .Trim()
                );
                await documents.WriteAsync(Kind, key, stored);
                changed = [.. All, stored];
            }

            return stored.ToTwt();
        });

    internal Task RemoveAsync(Twt twt) =>
        writing.InTurnAsync(async () =>
        {
            if (All.Find(stored => stored.ToTwt() == twt) is { } found)
            {
                await documents.RemoveAsync(Kind, found.Key);
                changed = All.FindAll(stored => stored != found);
            }
        });

    private byte[] Write(List<Stored> twts)
    {
        (string Key, string? Value)[] metadata =
        [
            ("nick", Nick),
            ("url", Url),
            ("description", settings.Description),
            ("avatar", WebAddress.Parse(settings.Avatar)?.AbsoluteUri),
        ];
        return Encoding.UTF8.GetBytes(
            string.Concat(
                metadata
                    .Where(line => !string.IsNullOrEmpty(line.Value))
                    .Select(line => $"# {line.Key} = {line.Value}\n")
                    .Concat(
                        twts.Select(twt =>
                            $"{twt.ToTwt().Time.UtcDateTime.ToString("s", CultureInfo.InvariantCulture)}Z\t{twt.Text}\n"
                        )
                    )
            )
        );
    }

    private sealed record Stored(string Key, long Time, string Text)
    {
        public Twt ToTwt() => new(DateTimeOffset.FromUnixTimeSeconds(Time), Text);
    }
}
