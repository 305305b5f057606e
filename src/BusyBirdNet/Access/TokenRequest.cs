using System.Text.Json.Serialization;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Access;

/// <summary>What a new token is to be called and allowed.</summary>
internal sealed record TokenRequest : IChecked
{
    private const int MaxNameLength = 60;

    public string Name { get; init; } = "";

    public Scope Scope { get; init; }

    public IReadOnlyList<string> Timelines { get; init; } = [];

    /// <summary>The lowest level that an app gets; null for all.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? Threshold { get; init; }

    public IEnumerable<SettingFault> Check()
    {
        if (string.IsNullOrWhiteSpace(Name) || Excerpt.Line(Name, MaxNameLength) != Name)
        {
            yield return new(nameof(Name), $"give it one of up to {MaxNameLength} characters that says what it is for");
        }

        foreach (var name in Timelines)
        {
            if (Timeline.CheckName(name) is { } problem)
            {
                yield return new(nameof(Timelines), problem);
            }
        }
    }
}
