using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;
using MailKit;
using MailKit.Net.Imap;
using MailKit.Search;
using MimeKit;

namespace BusyBirdNet.Sources.Mail;

/// <summary>What a server says of a message without giving it.</summary>
internal sealed record MessageSummary(uint Uid, long Size, DateTimeOffset? Received);

/// <summary>What tells an old message from others, without its body or its UID.</summary>
internal sealed record MessageMark(uint Uid, string Key, DateTimeOffset? Date);

/// <summary>One folder, opened with EXAMINE and read with PEEK, so that not even a flag changes.</summary>
internal sealed class ImapMailbox(ImapConnection connection, IMailFolder folder)
{
    // Each part has the whole timeout, so a large message also arrives over a slow line.
    private const int PartBytes = 1 << 20;

    // A few bytes of an answer can stand for billions of UIDs.
    private const int MaxMessages = 5_000_000;

    public string Name => connection.Address.Folder;

    /// <summary>Changes when the server gives the folder's messages new UIDs.</summary>
    public uint Validity => folder.UidValidity;

    /// <summary>The UID that the next message will get, if the server says.</summary>
    public uint? NextUid => folder.UidNext?.Id;

    public static async Task<ImapMailbox> OpenAsync(ImapConnection connection)
    {
        await connection.LogInAsync();
        var folder = await connection.RunAsync((client, token) => FindAsync(client, connection, token));
        await connection.RunAsync((_, token) => folder.OpenAsync(FolderAccess.ReadOnly, token));
        return new ImapMailbox(connection, folder);
    }

    /// <summary>The UIDs above this one, lowest first.</summary>
    public async Task<List<uint>> ListAfterAsync(uint uid)
    {
        if (folder.Count == 0 || uid == uint.MaxValue)
        {
            return [];
        }

        var range = new UniqueIdRange(new UniqueId(uid + 1), UniqueId.MaxValue);
        var found = await connection.RunAsync((_, token) => folder.SearchAsync(SearchQuery.Uids(range), token));

        // A range up to "*" always holds the last message, even if that is below its start.
        return [.. found.Take(MaxMessages).Select(id => id.Id).Where(id => id > uid).Order()];
    }

    /// <summary>Lowest UID first, and without the messages that have been deleted meanwhile.</summary>
    public async Task<List<MessageSummary>> SummariseAsync(IEnumerable<uint> uids)
    {
        var items = MessageSummaryItems.UniqueId | MessageSummaryItems.Size | MessageSummaryItems.InternalDate;
        var summaries = await FetchAsync(uids, new FetchRequest(items));
        return [.. summaries.Select(item => new MessageSummary(item.UniqueId.Id, item.Size ?? 0, item.InternalDate))];
    }

    /// <summary>A large message is told by its size alone, as its header could be too long an answer.</summary>
    public async Task<List<MessageMark>> ReadMarksAsync(IReadOnlyList<MessageSummary> messages)
    {
        var small = messages.Where(message => message.Size <= PartBytes).Select(message => message.Uid);
        var fetched = await FetchAsync(small, new FetchRequest(MessageSummaryItems.UniqueId, MailHeaders.Identifying));
        var headers = fetched.ToDictionary(item => item.UniqueId.Id, item => item.Headers);
        return [.. messages.Select(message => ToMark(message, headers.GetValueOrDefault(message.Uid)))];
    }

    /// <summary>The message as it was delivered, or as much of its start as is allowed.</summary>
    public async Task<ArraySegment<byte>> DownloadAsync(MessageSummary message, int maxBytes)
    {
        // Some servers only estimate a size, so it is a short part that shows the end.
        using var content = new MemoryStream((int)Math.Min(message.Size, maxBytes));
        while (content.Length < maxBytes)
        {
            var offset = (int)content.Length;
            var count = Math.Min(PartBytes, maxBytes - offset);
            await using var part = await connection.RunAsync(
                (_, token) => folder.GetStreamAsync(new UniqueId(message.Uid), offset, count, token)
            );
            await part.CopyToAsync(content);
            if (content.Length < offset + count || content.Length == message.Size)
            {
                break;
            }
        }

        if (content.Length == 0 && message.Size > 0)
        {
            throw new SourceException($"{connection.Site} gave nothing for a message that it lists.");
        }

        return new ArraySegment<byte>(content.GetBuffer(), 0, (int)content.Length);
    }

    private static MessageMark ToMark(MessageSummary message, HeaderList? headers)
    {
        var values = MailHeaders.Identifying.Select(id => Convert.ToBase64String(MailHeaders.Comparable(headers, id)));
        var key = ShortHash.Of([$"{message.Size}", .. values]);
        return new MessageMark(message.Uid, $"mail-mark:{key}", MailHeaders.ParseDate(headers) ?? message.Received);
    }

    private static async Task<IMailFolder> FindAsync(
        ImapClient client,
        ImapConnection connection,
        CancellationToken token
    )
    {
        var name = connection.Address.Folder;
        try
        {
            var exact = await client.GetFolderAsync(name, token);
            if (CanBeOpened(exact))
            {
                return exact;
            }
        }
        catch (Exception exception) when (exception is FolderNotFoundException or ImapCommandException)
        {
            // The server may separate levels otherwise, or keep all folders under the inbox.
        }

        var folders = new List<IMailFolder>();
        foreach (var personal in client.PersonalNamespaces)
        {
            var listed = await client.GetFoldersAsync(personal, cancellationToken: token);
            folders.AddRange(listed.Where(CanBeOpened));
        }

        bool HasPath(IMailFolder folder, string path) =>
            PathOf(folder).Equals(path, StringComparison.OrdinalIgnoreCase);
        return folders.Find(folder => HasPath(folder, name))
            ?? folders.Find(folder => HasPath(folder, $"INBOX/{name}"))
            ?? throw NoSuchFolder(connection, [.. folders.Select(PathOf)]);
    }

    private static bool CanBeOpened(IMailFolder folder) =>
        (folder.Attributes & (FolderAttributes.NoSelect | FolderAttributes.NonExistent)) == 0;

    private static string PathOf(IMailFolder folder) => folder.FullName.Replace(folder.DirectorySeparator, '/');

    private static SourceException NoSuchFolder(ImapConnection connection, List<string> paths)
    {
        const int MaxNamed = 8;
        var name = connection.Address.Folder;
        var named = string.Join(", ", paths.DefaultIfEmpty("INBOX").Take(MaxNamed).Select(Excerpt.Quote));
        var advice = Spelling.Nearest(name, paths) is { } nearest
            ? $"did you mean {Excerpt.Quote(nearest)}?"
            : $"its folders include {named}.";
        return new SourceException($"{connection.Site} has no folder {Excerpt.Quote(name)}; {advice}");
    }

    private async Task<List<IMessageSummary>> FetchAsync(IEnumerable<uint> uids, FetchRequest request)
    {
        var wanted = new UniqueIdSet(uids.Select(uid => new UniqueId(uid)), SortOrder.Ascending);
        if (wanted.Count == 0)
        {
            return [];
        }

        // A server may add news of other messages, such as a flag that another program has set.
        var fetched = await connection.RunAsync((_, token) => folder.FetchAsync(wanted, request, token));
        var asked = fetched.Where(item => wanted.Contains(item.UniqueId)).DistinctBy(item => item.UniqueId.Id);
        return [.. asked.OrderBy(item => item.UniqueId.Id)];
    }
}
