namespace BusyBirdNet.Core.Settings;

/// <summary>Settings with rules beyond the types of their values.</summary>
public interface IChecked
{
    IEnumerable<SettingFault> Check();
}

/// <param name="Problem">What is wrong and how to mend it, as a clause without a full stop.</param>
public sealed record SettingFault(string Key, string Problem)
{
    public static IEnumerable<SettingFault> OutOfRange(params (string Key, long Value, long Min, long Max)[] numbers) =>
        numbers
            .Where(number => number.Value < number.Min || number.Value > number.Max)
            .Select(number => new SettingFault(
                number.Key,
                $"{number.Value} is out of range; use {number.Min} {(number.Max >= int.MaxValue ? "or more" : $"to {number.Max}")}"
            ));

    public RefusedException ToRefusal(string parentPath = "") =>
        new($"Bad setting {(parentPath.Length == 0 ? Key : $"{parentPath}.{Key}")}: {Problem}.");
}
