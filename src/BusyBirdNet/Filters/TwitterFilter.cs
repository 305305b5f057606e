using System.Text.Json;
using BusyBirdNet.Core.Rules;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Filters;

/// <summary>The built-in filter for tweets that are posted just as Twitter gave them.</summary>
internal sealed class TwitterFilter : IStatusFilter
{
    public string Name => "twitter";

    public string? Problem { get; set; }

    public IReadOnlyList<JsonElement> Apply(IReadOnlyList<JsonElement> statuses) => [.. statuses.Select(Normalise)];

    // A source's statuses are in shape already, and the source knows them by the ids that they have.
    private static JsonElement Normalise(JsonElement status)
    {
        var isFromSource = !status.Field("busybird").Field("source").IsAbsent();
        return isFromSource ? status : TwitterStatuses.Normalise(status);
    }
}
