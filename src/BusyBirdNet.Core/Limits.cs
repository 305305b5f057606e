using BusyBirdNet.Core.Settings;

namespace BusyBirdNet.Core;

/// <summary>The <c>Limits</c> section: how much is taken in. Each default is well above ordinary use.</summary>
public sealed record Limits : IChecked
{
    public int RequestMiB { get; init; } = 64;

    public int StatusesPerRequest { get; init; } = 200_000;

    public int StatusMiB { get; init; } = 8;

    public int JsonDepth { get; init; } = 64;

    /// <summary>A page's cost grows with the number of levels.</summary>
    public int LevelsPerTimeline { get; init; } = 1_000;

    public int WaitingPolls { get; init; } = 20_000;

    internal long MaxStatusBytes => StatusMiB * 1024L * 1024L;

    /// <summary>The refusal for input that exceeds a limit.</summary>
    /// <param name="fact">What is too much, as a clause.</param>
    public static RefusedException Passed(string fact, string setting, Refusal reason = Refusal.TooLarge) =>
        new($"{fact}, the limit set by Limits.{setting}.", reason);

    public IEnumerable<SettingFault> Check()
    {
        // One LiteDB document holds just under 16 MiB.
        const int MaxStatusMiB = 15;

        return SettingFault.OutOfRange(
            (nameof(RequestMiB), RequestMiB, 1, 1024),
            (nameof(StatusesPerRequest), StatusesPerRequest, 1, int.MaxValue),
            (nameof(StatusMiB), StatusMiB, 1, MaxStatusMiB),
            (nameof(JsonDepth), JsonDepth, 8, 900),
            (nameof(LevelsPerTimeline), LevelsPerTimeline, 1, int.MaxValue),
            (nameof(WaitingPolls), WaitingPolls, 1, int.MaxValue)
        );
    }
}
