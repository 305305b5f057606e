using BusyBirdNet.Core;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Rules;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Stories;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Filters;
using BusyBirdNet.Storage;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace BusyBirdNet.Hosting;

internal static class CoreServices
{
    /// <summary>
    /// Registers the store and Core's services around it. A <see cref="TimeProvider"/> is also needed.
    /// </summary>
    public static IServiceCollection AddCore(this IServiceCollection services, LiteStore store)
    {
        services.TryAddSingleton(new Limits());
        return services
            .AddSingleton(store)
            .AddSingleton(store.Statuses)
            .AddSingleton(store.SourceCounts)
            .AddSingleton(store.Documents)
            .AddSingleton(store.SearchIndex)
            .AddSingleton<TimelineCatalog>()
            .AddSingleton(CreateFilterFinder)
            .AddSingleton<RuleBook>()
            .AddSingleton<Reruling>()
            .AddSingleton<SameNews>()
            .AddSingleton<StoryGroups>()
            .AddSingleton<Retention>()
            .AddSingleton<Intake>()
            .AddSingleton<Acks>()
            .AddSingleton<Search>()
            .AddSingleton<SavedViews>()
            .AddSingleton<SavedViewCleanup>();
    }

    // The catalog is made only when a filter is named, as it needs the server's configuration.
    private static FilterFinder CreateFilterFinder(IServiceProvider provider) =>
        (name, inFile) => ActivatorUtilities.CreateInstance<FilterCatalog>(provider).Find(name, inFile);
}
