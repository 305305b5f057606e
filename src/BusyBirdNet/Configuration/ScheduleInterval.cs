using BusyBirdNet.Core.Settings;

namespace BusyBirdNet.Configuration;

/// <summary>The range that a setting for how often something runs must lie in.</summary>
internal static class ScheduleInterval
{
    public static IEnumerable<SettingFault> Check(string key, TimeSpan interval)
    {
        if (interval < TimeSpan.FromSeconds(1) || interval > TimeSpan.FromDays(30))
        {
            yield return new(key, "use 1s to 30d");
        }
    }
}
