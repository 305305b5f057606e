using BusyBirdNet.Core;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace BusyBirdNet.Sources.Managing;

/// <summary>Finishes, as the server starts, each move or deletion of statuses that was cut off.</summary>
internal sealed partial class UnfinishedMoves(
    IDocumentStore documents,
    SourceManager manager,
    ILogger<UnfinishedMoves> log
) : IHostedService
{
    public async Task StartAsync(CancellationToken cancellationToken)
    {
        foreach (var move in documents.ReadAll<PendingMove>(PendingMove.Kind).ToList())
        {
            try
            {
                await manager.FinishAsync(move);
            }
            catch (RefusedException refusal)
            {
                LogUnfinished(move.SourceId, refusal.Message);
            }
        }
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    [LoggerMessage(LogLevel.Warning, "The statuses of source {SourceId} will follow it at the next start: {Cause}")]
    private partial void LogUnfinished(string sourceId, string cause);
}
