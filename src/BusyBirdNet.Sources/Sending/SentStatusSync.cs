using System.Text.Json;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Sending;

/// <summary>Brings what is stored into line with what a network has just done.</summary>
internal sealed class SentStatusSync(IStatusStore store, Intake intake, Reactions reactions, SourcePoller poller)
{
    public async Task FollowAsync(Account account, SendOperation deed, SendReceipt receipt, Permit permit)
    {
        await reactions.NoteAsync(account, deed, receipt);
        if (deed.Verb is Verb.Post or Verb.Reply)
        {
            // A post has one way in, its source, which is only asked early. Its health shows a failure.
            foreach (
                var source in account.Sources.Where(source =>
                    !source.Settings.Paused && source.Settings.ChosenStream?.IsLive != true
                )
            )
            {
                _ = Task.Run(() => poller.RefreshAsync(source.Id, CancellationToken.None));
            }
        }
        else if (
            deed.Verb is Verb.Delete or Verb.Edit
            && (receipt.Status?.Text("id") ?? account.Sender.StatusId(account, deed.Id!)) is { } id
        )
        {
            foreach (var timeline in permit.Timelines)
            {
                if (store.Find(timeline.Id, id) is { } entry && store.Load(entry) is { } stored)
                {
                    await (
                        deed.Verb == Verb.Delete
                            ? store.DeleteAsync(timeline.Id, [id])
                            : intake.EditAsync(timeline, [AsFromSourceOf(stored, receipt.Status!.Value)])
                    );
                }
            }
        }
    }

    // Only the source that brought a status may bring its later edits.
    private static JsonElement AsFromSourceOf(Status stored, JsonElement edited)
    {
        var copy = edited.ToObject();
        copy.Member("busybird")["source"] = stored.ToElement().Field("busybird").Object("source")?.ToObject();
        return JsonSerializer.SerializeToElement(copy, StatusWriter.Json);
    }
}
