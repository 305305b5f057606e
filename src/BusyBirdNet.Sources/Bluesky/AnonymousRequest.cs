using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources.Bluesky;

/// <summary>Requests that carry nothing of the source's login or headers.</summary>
internal static class AnonymousRequest
{
    public static FetchRequest To(FetchTarget target) =>
        new(target, new Credentials(target.Address, (_, _) => null, new Dictionary<string, string>()));
}
