namespace BusyBirdNet.Sources;

/// <summary>The member that each status of an export carries. It has had its rules, and is no network's post however it looks.</summary>
public static class ExportMark
{
    public const string Name = "busybird_export";
}
