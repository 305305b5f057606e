namespace BusyBirdNet.Tests.Sending.StandIns;

/// <summary>An answer with a status of its own. A text is sent as it is, and anything else as JSON.</summary>
internal sealed record Answer(int Status, object Body)
{
    /// <summary>The connection is closed without an answer.</summary>
    public static Answer Cut { get; } = new(0, "cut");

    /// <summary>The connection stays open, and no answer comes.</summary>
    public static Answer Silence { get; } = new(0, "silence");

    public string? Location { get; init; }
}
