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

    /// <param name="fact">What is too much, as a clause.</param>
    public static RefusedException Passed(string fact, string setting, Refusal reason = Refusal.TooLarge) =>
        new($"{fact}, the limit set by Limits.{setting}.", reason);

    // One LiteDB document holds just under 16 MiB.
    public IEnumerable<SettingFault> Check() =>
        SettingFault.OutOfRange(
            (nameof(RequestMiB), RequestMiB, 1, 1024),
            (nameof(StatusesPerRequest), StatusesPerRequest, 1, int.MaxValue),
            (nameof(StatusMiB), StatusMiB, 1, 15),
            (nameof(JsonDepth), JsonDepth, 8, 900),
            (nameof(LevelsPerTimeline), LevelsPerTimeline, 1, int.MaxValue),
            (nameof(WaitingPolls), WaitingPolls, 1, int.MaxValue)
        );
}
