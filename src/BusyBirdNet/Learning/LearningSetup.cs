using BusyBirdNet.Access;
using BusyBirdNet.Learning.History;
using BusyBirdNet.Learning.Levels;
using BusyBirdNet.Web;

namespace BusyBirdNet.Learning;

/// <summary>Learning's services, and its route for scripts.</summary>
internal static class LearningSetup
{
    private const int InterestDigits = 5;

    public static IServiceCollection AddLearning(this IServiceCollection services) =>
        services
            .AddSingleton<LearningChoicesStore>()
            .AddSingleton<ReadingHistory>()
            .AddSingleton<HistoryRecorder>()
            .AddSingleton<Reasons>()
            .AddSingleton<Leveller>()
            .AddSingleton<LearningTimelines>()
            .AddSingleton<ReaderLookup>()
            .AddSingleton<Trainer>()
            .AddSingleton<Learner>()
            .AddSingleton<Teaching>()
            .AddSingleton<AlertQueries>()
            .AddSingleton<LearningSchedule>()
            .AddHostedService(provider => provider.GetRequiredService<LearningSchedule>());

    public static void MapLearning(this IEndpointRouteBuilder routes) =>
        routes.MapGet("/timelines/{name}/interest.json", GetInterestAsync).RequireScope(Scope.Read);

    private static async Task<IResult> GetInterestAsync(
        string name,
        AllowedTimelines timelines,
        Learner learner,
        CancellationToken cancellation
    )
    {
        var rated = await learner.RateUnreadAsync(timelines.Require(name), cancellation);
        var interest = rated.ToDictionary(
            status => status.Entry.Id,
            status => Math.Round(status.Interest, InterestDigits)
        );
        return Replies.Json(new { Error = (string?)null, Interest = interest });
    }
}
