namespace BusyBirdNet.Dashboard.Reading;

/// <summary>How a status of the list is shown.</summary>
public enum RowStyle
{
    Card,

    /// <summary>One line, which opens the article.</summary>
    Headline,

    /// <summary>A card with its whole text, for the pane that a headline opens.</summary>
    Article,
}
