namespace BusyBirdNet.Core.Settings;

/// <summary>A setting whose value is refused.</summary>
/// <param name="Problem">What is wrong and how to fix it, as a clause without a full stop.</param>
public sealed record SettingFault(string Key, string Problem)
{
    /// <summary>A fault for each of the numbers that lies outside its range.</summary>
    public static IEnumerable<SettingFault> OutOfRange(params (string Key, long Value, long Min, long Max)[] numbers)
    {
        foreach (var (key, value, min, max) in numbers)
        {
            if (value < min || value > max)
            {
                var range = max >= int.MaxValue ? $"{min} or more" : $"{min} to {max}";
                yield return new SettingFault(key, $"{value} is out of range; use {range}");
            }
        }
    }

    public RefusedException ToRefusal(string parentPath = "")
    {
        var path = parentPath.Length == 0 ? Key : $"{parentPath}.{Key}";
        return new RefusedException($"Bad setting {path}: {Problem}.");
    }
}
