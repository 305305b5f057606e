using System.Security.Cryptography;
using BusyBirdNet.Sources.Connecting;

namespace BusyBirdNet.Dashboard.Connecting;

/// <summary>How an attempt to connect ended: with an account, or with a problem.</summary>
internal sealed record ConnectionResult(ConnectedAccount? Account, string? Problem);

/// <summary>
/// Carries the last few results to the settings page. Its address holds only an id, so no link can put words on it.
/// </summary>
internal sealed class ConnectionResults
{
    public const string Parameter = "connection";
    private const int MaxCount = 10;
    private const int IdLength = 16;

    private readonly OrderedDictionary<string, ConnectionResult> results = [];
    private readonly Lock resultsLock = new();

    /// <summary>Returns the relative address of the page that shows the result.</summary>
    public string KeepForPage(ConnectionResult result)
    {
        var id = RandomNumberGenerator.GetHexString(IdLength, lowercase: true);
        lock (resultsLock)
        {
            if (results.Count == MaxCount)
            {
                results.RemoveAt(0);
            }

            results[id] = result;
        }

        return $"settings?{Parameter}={id}#accounts";
    }

    public ConnectionResult? Find(string? id)
    {
        lock (resultsLock)
        {
            return id is null ? null : results.GetValueOrDefault(id);
        }
    }
}
