namespace BusyBirdNet.Core.Settings;

/// <summary>Settings with rules beyond the types of their values.</summary>
public interface IChecked
{
    IEnumerable<SettingFault> Check();
}
