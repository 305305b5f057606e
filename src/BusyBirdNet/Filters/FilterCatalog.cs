using System.Text.Json;
using BusyBirdNet.Configuration;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Rules;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources;

namespace BusyBirdNet.Filters;

/// <summary>What a name in a <c>Filters</c> list stands for.</summary>
internal sealed class FilterCatalog(ServerConfiguration configuration)
{
    public IStatusFilter Find(string name, bool inFile)
    {
        if (name.Equals("twitter", StringComparison.OrdinalIgnoreCase))
        {
            return new TwitterFilter();
        }

        if (!inFile || !name.EndsWith(".js", StringComparison.OrdinalIgnoreCase))
        {
            throw new RefusedException(
                $"There is no filter {Excerpt.Quote(name)}; use twitter, a Filter object or, in the configuration file only, the path of a .js file."
            );
        }

        var path = Path.Combine(configuration.ConfigFolder, name);
        return File.Exists(path)
            ? new ScriptFilter(path)
            : throw new RefusedException($"The filter script {path}, named under Filters, does not exist.");
    }

    private sealed class TwitterFilter : IStatusFilter
    {
        public string Name => "twitter";

        public string? Problem { get; set; }

        // A source's statuses are in shape already, and their ids are what it knows them by.
        public IReadOnlyList<JsonElement> Apply(IReadOnlyList<JsonElement> statuses) =>
            [
                .. statuses.Select(status =>
                    status.Field("busybird").Field("source").IsAbsent() ? TwitterStatuses.Normalise(status) : status
                ),
            ];
    }
}
