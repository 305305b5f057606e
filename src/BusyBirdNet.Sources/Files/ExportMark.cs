namespace BusyBirdNet.Sources;

/// <summary>
/// The member that each status of an export carries. Such a status has already been through the rules, and is not a
/// network's post even if it looks like one.
/// </summary>
public static class ExportMark
{
    public const string Name = "busybird_export";
}
