using BusyBirdNet.Configuration;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Rules;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Filters;

/// <summary>What a name in a <c>Filters</c> list stands for.</summary>
internal sealed class FilterCatalog(ServerConfiguration configuration)
{
    /// <param name="inFile">Whether the list is in the configuration file, which alone may name a script.</param>
    public IStatusFilter Find(string name, bool inFile)
    {
        if (name.Equals("twitter", StringComparison.OrdinalIgnoreCase))
        {
            return new TwitterFilter();
        }

        if (!inFile || !name.EndsWith(".js", StringComparison.OrdinalIgnoreCase))
        {
            throw new RefusedException(
                $"There is no filter {Excerpt.Quote(name)}; use twitter, a Filter object or, "
                    + "in the configuration file only, the path of a .js file."
            );
        }

        var path = Path.Combine(configuration.ConfigFolder, name);
        if (!File.Exists(path))
        {
            throw new RefusedException($"The filter script {path}, named under Filters, does not exist.");
        }

        return new ScriptFilter(path);
    }
}
