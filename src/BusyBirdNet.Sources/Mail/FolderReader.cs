using System.Globalization;
using BusyBirdNet.Core;
using BusyBirdNet.Sources.Paging;

namespace BusyBirdNet.Sources.Mail;

/// <summary>
/// Reads a folder upwards from the cursor. A status's id comes from its message's content, so a UID only saves work:
/// whenever one cannot be trusted, the folder is read again and nothing arrives twice.
/// </summary>
internal sealed class FolderReader(
    Poll poll,
    ImapMailbox mailbox,
    OutboundSettings outbound,
    Limits limits,
    CancellationToken cancellation
)
{
    public const int FirstPollCount = 200;

    private const int PreviewCount = 5;
    private const int MaxRemembered = 5_000;
    private const int SummariesPerCommand = 250;
    private const int MessagesPerPoll = 500;
    private const int MessagesPerCommit = 25;
    private const int BytesPerCommit = 4 << 20;
    private const int MaxFailures = 3;
    private const int HeaderBytes = 64 << 10;

    private readonly string title = poll.Settings.TitleAtHost(mailbox.Name);
    private readonly string account = ShortHash.Of(poll.Settings.Username);
    private readonly List<ListedStatus> unstored = [];
    private long unstoredBytes;
    private FolderCursor cursor = null!;

    public async Task PreviewAsync()
    {
        var uids = await mailbox.ListAfterAsync(0);
        var newest = await mailbox.SummariseAsync(uids.TakeLast(PreviewCount));
        foreach (var summary in newest.AsEnumerable().Reverse())
        {
            Add(await DownloadAsync(summary));
        }

        await poll.StoreAsync(new Listing(title, unstored) { Total = uids.Count }, cancellation);
    }

    public async Task CatchUpAsync()
    {
        var uids = await ResumeAsync();
        var downloads = 0;
        foreach (var batch in uids.Chunk(SummariesPerCommand))
        {
            if (downloads >= MessagesPerPoll)
            {
                poll.RequestPollAt(poll.Clock.GetUtcNow() + CatchUp.ResumeDelay);
                return;
            }

            var wanted = await WithoutLeftOutAsync(await mailbox.SummariseAsync(batch));
            foreach (var summary in wanted)
            {
                await ReadAsync(summary, newestUid: uids[^1]);
            }

            downloads += wanted.Count;
            cursor = cursor with { LastUid = batch[^1] };
            await StoreAsync();
        }
    }

    /// <summary>Sets the cursor, and returns the UIDs that are still to be read.</summary>
    private async Task<List<uint>> ResumeAsync()
    {
        var stored = poll.ReadCursor<FolderCursor>(FolderCursor.Slot);
        if (stored is null || stored.Account != account)
        {
            return await StartAsync();
        }

        // A server that was restored from a backup may keep its validity, and yet use UIDs again.
        var isRenumbered = stored.Validity != mailbox.Validity || mailbox.NextUid <= stored.LastUid;
        if (!isRenumbered)
        {
            cursor = stored;
            return await mailbox.ListAfterAsync(stored.LastUid);
        }

        var uids = await mailbox.ListAfterAsync(0);
        cursor = stored with
        {
            Validity = mailbox.Validity,
            LastUid = 0,
            RenumberedUpTo = uids.LastOrDefault(),
            FailedUid = 0,
        };
        await StoreAsync();
        return uids;
    }

    /// <summary>Leaves out all but the newest messages, and remembers them in case they are renumbered.</summary>
    private async Task<List<uint>> StartAsync()
    {
        var uids = await mailbox.ListAfterAsync(0);
        var older = uids[..Math.Max(0, uids.Count - FirstPollCount)];
        var marks = new List<MessageMark>();
        foreach (var batch in older.TakeLast(MaxRemembered).Chunk(SummariesPerCommand))
        {
            marks.AddRange(await mailbox.ReadMarksAsync(await mailbox.SummariseAsync(batch)));
        }

        cursor = new FolderCursor(account, mailbox.Validity, LastUid: older.LastOrDefault())
        {
            HasLeftOut = older.Count > 0,
            LeftOutBefore = older.Count > MaxRemembered ? MedianDate(marks) : null,
        };
        unstored.AddRange(
            marks.Select(mark => new ListedStatus(mark.Key, () => default) { State = ListedState.Withheld })
        );
        await StoreAsync(older.Count > 0 ? DescribeLeftOut(uids.Count) : null);
        return uids[older.Count..];
    }

    // Senders' clocks can be far out, so the earliest date would say little.
    private static DateTimeOffset? MedianDate(List<MessageMark> marks) =>
        marks.Select(mark => mark.Date).Order().ElementAtOrDefault(marks.Count / 2);

    private static Gap DescribeLeftOut(int total)
    {
        var count = total.ToString("N0", CultureInfo.InvariantCulture);
        var cause =
            $"The folder had {count} messages when it was first read, and the newest {FirstPollCount} were taken.";
        return new Gap(cause, IsAnnounced: true);
    }

    private async Task<List<MessageSummary>> WithoutLeftOutAsync(List<MessageSummary> summaries)
    {
        var renumbered = summaries.FindAll(summary => cursor.HasLeftOut && summary.Uid <= cursor.RenumberedUpTo);
        var marks = await mailbox.ReadMarksAsync(renumbered);
        var leftOut = marks.Where(mark => poll.WasListed(mark.Key) || mark.Date < cursor.LeftOutBefore);
        return [.. summaries.ExceptBy(leftOut.Select(mark => mark.Uid), summary => summary.Uid)];
    }

    private async Task ReadAsync(MessageSummary summary, uint newestUid)
    {
        var failures = cursor.FailedUid == summary.Uid ? cursor.Failures : 0;
        try
        {
            var holdsOthersBack = failures >= MaxFailures && summary.Uid != newestUid;
            Add(holdsOthersBack ? await GiveUpAsync(summary, newestUid) : await DownloadAsync(summary));
        }
        catch (SourceException)
        {
            cursor = cursor with { FailedUid = summary.Uid, Failures = failures + 1 };
            await StoreAsync();
            throw;
        }

        cursor = cursor with { LastUid = summary.Uid };
        if (unstored.Count >= MessagesPerCommit || unstoredBytes >= BytesPerCommit)
        {
            await StoreAsync();
        }
    }

    private async Task<RawMessage> DownloadAsync(MessageSummary summary)
    {
        var maxBytes = outbound.MaxDocumentMiB << 20;
        var content = await mailbox.DownloadAsync(summary, summary.Size > maxBytes ? HeaderBytes : maxBytes + 1);
        if (summary.Size <= maxBytes && content.Count <= maxBytes)
        {
            return new RawMessage(summary, content);
        }

        var setting = OutboundSettings.PathOf(nameof(outbound.MaxDocumentMiB));
        return new RawMessage(summary, content)
        {
            Problem = $"It is larger than the limit of {outbound.MaxDocumentMiB} MiB ({setting}).",
        };
    }

    /// <summary>Throws if the server cannot give another message either, as the fault is then not this one's.</summary>
    private async Task<RawMessage> GiveUpAsync(MessageSummary summary, uint otherUid)
    {
        foreach (var other in await mailbox.SummariseAsync([otherUid]))
        {
            await mailbox.DownloadAsync(other, HeaderBytes);
        }

        return new RawMessage(summary, Array.Empty<byte>()) { Problem = "The mail server keeps failing to give it." };
    }

    private void Add(RawMessage message)
    {
        var origin = poll.Origin(title, site: null);
        var id = message.ComputeId();
        unstored.Add(new ListedStatus(id, () => MailStatusWriter.Write(message, id, origin, limits)));
        unstoredBytes += message.Content.Count;
    }

    private async Task StoreAsync(Gap? gap = null)
    {
        poll.WriteCursor(FolderCursor.Slot, cursor);
        await poll.StoreAsync(new Listing(title, [.. unstored]) { Gap = gap }, cancellation);
        unstored.Clear();
        unstoredBytes = 0;
    }
}
