using System.Text.Json;

namespace BusyBirdNet.Core.Rules;

/// <summary>A filter that rewrites whole statuses before any rule sees them.</summary>
public interface IStatusFilter
{
    string Name { get; }

    /// <summary>What went wrong when the filter last ran, or null.</summary>
    string? Problem { get; set; }

    /// <summary>Returns the statuses to keep, with whatever changes the filter makes to them.</summary>
    /// <exception cref="RefusedException">The filter failed, and the statuses are to pass unchanged.</exception>
    IReadOnlyList<JsonElement> Apply(IReadOnlyList<JsonElement> statuses);
}
