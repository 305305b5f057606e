using System.Text.Json;
using Microsoft.AspNetCore.WebUtilities;

namespace BusyBirdNet.Tests.Sending.StandIns;

/// <summary>A request that a <see cref="StandInApi"/> received.</summary>
/// <param name="Line">The method, the path and the query.</param>
internal sealed record Asked(string Line, string Body, IReadOnlyDictionary<string, string> Headers)
{
    public JsonElement Json => JsonElement.Parse(Body);

    public bool IsWrite => !Line.StartsWith("GET ", StringComparison.Ordinal);

    public string? Form(string name) => QueryHelpers.ParseQuery(Body).GetValueOrDefault(name);

    /// <summary>The request as a manual would print it.</summary>
    public override string ToString()
    {
        var isForm = Headers.GetValueOrDefault("Content-Type") == "application/x-www-form-urlencoded";
        var body = isForm ? Uri.UnescapeDataString(Body) : Body;
        return $"{Line} {body}".TrimEnd();
    }
}
