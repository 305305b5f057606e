namespace BusyBirdNet.Sources.Connecting;

/// <summary>A list, tag, feed or saved search that an account has on its network.</summary>
/// <param name="Group">The heading under which it is offered, such as "Lists".</param>
/// <param name="Stream">The value of <see cref="SourceSettings.Stream"/>.</param>
/// <param name="Value">The value of the one key that this stream needs.</param>
public sealed record StreamOffer(string Group, string Title, string Stream, string Value)
{
    /// <summary>Other ways in which a source that was added by hand may spell the value.</summary>
    internal IReadOnlyList<string?> Aliases { get; init; } = [];

    internal SourceSettings ApplyTo(SourceSettings login)
    {
        var settings = login with { Stream = Stream };
        return Stream switch
        {
            "list" => settings with { List = Value },
            "tag" => settings with { Tag = Value },
            "feed" => settings with { Feed = Value },

            // A search has no XML form.
            _ => settings with { Query = Value, Format = null },
        };
    }

    /// <param name="hasSameLogin">A title means this list only to the account that has it.</param>
    internal bool IsReadBy(SourceSettings settings, bool hasSameLogin)
    {
        var value = Stream switch
        {
            "list" => settings.List?.TrimStart('@').TrimEnd('/'),
            "tag" => settings.BareTag,
            "feed" => settings.Feed?.TrimEnd('/'),
            _ => settings.Query,
        };
        if (value is null || settings.ChosenStream?.Name != Stream)
        {
            return false;
        }

        string?[] spellings = [Value, .. Aliases, hasSameLogin && Stream == "list" ? Title : null];
        return spellings.Contains(value, StringComparer.OrdinalIgnoreCase);
    }
}
