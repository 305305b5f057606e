using System.Globalization;

namespace BusyBirdNet.Tests.Support;

/// <summary>The fault tests run briefly with the rest, and in full when BUSYBIRD_LONG is set.</summary>
internal static class LongRun
{
    public static bool IsOn { get; } = Environment.GetEnvironmentVariable("BUSYBIRD_LONG") is not (null or "" or "0");

    public static int Seed { get; } =
        int.Parse(Environment.GetEnvironmentVariable("BUSYBIRD_SEED") ?? "1", CultureInfo.InvariantCulture);

    public static void Say(FormattableString line) =>
        TestContext.Current.TestOutputHelper?.WriteLine(line.ToString(CultureInfo.InvariantCulture));
}
