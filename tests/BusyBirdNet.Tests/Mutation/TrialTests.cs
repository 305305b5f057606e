using BusyBirdNet.Core;
using Xunit.Sdk;

namespace BusyBirdNet.Tests.Mutation;

public class TrialTests
{
    private const string Sample = "one 2 three";

    [Fact]
    public async Task A_crash_is_reported_with_its_seed_and_the_same_case_each_time()
    {
        static async Task<string> ReportAsync()
        {
            var trial = new Trial(20, Sample);
            var failure = await Assert.ThrowsAsync<TrueException>(() =>
                trial.RunAsync(text => TakeOnlySample(text, new FormatException()))
            );
            return failure.Message;
        }

        Assert.Matches("BUSYBIRD_SEED=-?[0-9]+, case [0-9]+: FormatException", await ReportAsync());
        Assert.Equal(await ReportAsync(), await ReportAsync());
    }

    [Fact]
    public async Task A_hang_is_reported()
    {
        var trial = new Trial(20, Sample) { Damage = (_, _) => [], TimeLimit = TimeSpan.FromMilliseconds(20) };

        var failure = await Assert.ThrowsAsync<TrueException>(() =>
            trial.RunAsync(bytes => bytes.Length > 0 ? Task.FromResult(true) : new TaskCompletionSource<bool>().Task)
        );

        Assert.Contains("case 0: TimeoutException", failure.Message);
    }

    [Fact]
    public async Task A_reader_that_refuses_every_case_proves_nothing()
    {
        var trial = new Trial(20, Sample) { Damage = (_, _) => [] };

        var failure = await Assert.ThrowsAsync<TrueException>(() =>
            trial.RunAsync(text => TakeOnlySample(text, new RefusedException("No.")))
        );

        Assert.StartsWith("Only 0 of", failure.Message);
    }

    private static bool TakeOnlySample(string text, Exception otherwise)
    {
        if (text != Sample)
        {
            throw otherwise;
        }

        return true;
    }
}
