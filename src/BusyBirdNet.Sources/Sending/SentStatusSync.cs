using System.Text.Json;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Sending;

/// <summary>Brings what is stored into line with what a network has just done.</summary>
internal sealed class SentStatusSync(IStatusStore store, Intake intake, Reactions reactions, SourcePoller poller)
{
    public async Task ApplyAsync(Account account, SendOperation operation, SendReceipt receipt, Permit permit)
    {
        await reactions.RecordAsync(account, operation, receipt);
        if (operation.Verb is Verb.Post or Verb.Reply)
        {
            StartRefreshing(account);
        }
        else if (operation.Verb is Verb.Delete or Verb.Edit)
        {
            await UpdateStoredCopiesAsync(account, operation, receipt, permit);
        }
    }

    // Only the source that brought a status may bring its later edits, so the edit keeps the stored source.
    private static JsonElement WithSourceOf(Status stored, JsonElement edited)
    {
        var copy = edited.ToObject();
        var source = stored.ToElement().Field("busybird").Object("source");
        copy.GetOrAddObject("busybird")["source"] = source?.ToObject();
        return JsonSerializer.SerializeToElement(copy, StatusWriter.Json);
    }

    // A new post is stored only through its source, which is polled early for it. The source's health shows a failure.
    private void StartRefreshing(Account account)
    {
        foreach (var source in account.Sources)
        {
            if (!source.Settings.Paused && source.Settings.ChosenStream?.IsLive != true)
            {
                _ = Task.Run(() => poller.RefreshAsync(source.Id, CancellationToken.None));
            }
        }
    }

    private async Task UpdateStoredCopiesAsync(
        Account account,
        SendOperation operation,
        SendReceipt receipt,
        Permit permit
    )
    {
        var id = receipt.Status?.Text("id") ?? account.Sender.StatusId(account, operation.Id!);
        if (id is null)
        {
            return;
        }

        foreach (var timeline in permit.Timelines)
        {
            if (store.Find(timeline.Id, id) is not { } entry || store.Load(entry) is not { } stored)
            {
                continue;
            }

            if (operation.Verb == Verb.Delete)
            {
                await store.DeleteAsync(timeline.Id, [id]);
            }
            else
            {
                await intake.EditAsync(timeline, [WithSourceOf(stored, receipt.Status!.Value)]);
            }
        }
    }
}
