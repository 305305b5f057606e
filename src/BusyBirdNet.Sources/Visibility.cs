namespace BusyBirdNet.Sources;

/// <summary>Who a post is for, from the widest to the narrowest.</summary>
public enum Visibility
{
    Public,
    Unlisted,
    Private,
    Direct,

    /// <summary>Its author alone. Only for sending; a status that is read has it as private.</summary>
    None,
}
