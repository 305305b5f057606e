namespace BusyBirdNet.Sources.Sending;

/// <summary>
/// A post as its writer sees it. In an edit, what is null or absent stays as it is, and what is empty is removed.
/// </summary>
public sealed record Draft(string? Text = null, Visibility? Visibility = null, string? Warning = null)
{
    /// <summary>By <see cref="DraftField.Name"/>.</summary>
    public IReadOnlyDictionary<string, string> Fields { get; init; } = new Dictionary<string, string>();

    internal IReadOnlyList<DraftPicture> Pictures { get; init; } = [];

    /// <summary>The value of a field, or null if it is absent or empty.</summary>
    internal string? this[string field] => Fields.GetValueOrDefault(field) is { Length: > 0 } value ? value : null;

    /// <summary>Applies this edit to the post as it was.</summary>
    internal Draft AppliedTo(Draft old) =>
        new(Text ?? old.Text, Visibility ?? old.Visibility, Warning ?? old.Warning)
        {
            Fields = Fields.UnionBy(old.Fields, pair => pair.Key).ToDictionary(),
        };
}
