namespace BusyBirdNet.Sources.Bluesky;

/// <summary>The parts of a record's address, <c>at://owner/collection/key</c>.</summary>
internal sealed record RecordUri(string Owner, string Collection, string Key)
{
    /// <summary>Null if the text does not have that form.</summary>
    public static RecordUri? Parse(string? text) =>
        text?.Split('/') is ["at:", "", var owner, var collection, var key]
            ? new RecordUri(owner, collection, key)
            : null;
}
