using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Sources.Connecting;

/// <summary>Reads routes that only some of a network's servers have.</summary>
internal static class OptionalRoutes
{
    /// <summary>Null if the server lacks the route. Any other failure, such as a dead login, is thrown.</summary>
    public static async Task<FetchResponse?> ReadUnlessMissingAsync(this SendContext context, FetchRequest request)
    {
        try
        {
            return await context.ReadAsync(request);
        }
        catch (SourceException error) when (error.Status is 404 or 405 or 410 or 501)
        {
            return null;
        }
    }
}
