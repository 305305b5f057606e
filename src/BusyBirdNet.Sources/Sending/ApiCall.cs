using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Sending;

/// <summary>Any request of an account's own server.</summary>
/// <param name="Path">Under the address of the account's source, with no slash before it and no query.</param>
/// <param name="Body">JSON to send as it is, or undefined.</param>
internal sealed record ApiCall(
    HttpMethod Method,
    string Path,
    IReadOnlyList<(string Name, string? Value)> Parameters,
    JsonElement Body
)
{
    private static readonly string[] Methods = ["GET", "POST", "PUT", "PATCH", "DELETE"];

    /// <summary>The parameters are a form, and not in the query.</summary>
    public bool HasForm => Method != HttpMethod.Get && Method != HttpMethod.Delete && Body.IsAbsent();

    public IReadOnlyList<(string Name, string? Value)> Query => HasForm ? [] : Parameters;

    public Payload Payload
    {
        get
        {
            if (HasForm)
            {
                return Payload.Form(Parameters);
            }

            return Body.IsAbsent() ? Payload.None : Payload.Json(Body);
        }
    }

    /// <exception cref="RefusedException">The request is malformed, or would leave the account's server.</exception>
    public static ApiCall Read(JsonElement json)
    {
        var method = json.Setting("method").Text()?.ToUpperInvariant();
        if (!Methods.Contains(method))
        {
            throw new RefusedException($"The method must be one of {string.Join(", ", Methods)}.");
        }

        var body = json.Setting("body");
        if (method == "GET" && !body.IsAbsent())
        {
            throw new RefusedException("A GET has no body; give parameters.");
        }

        var path = ReadPath(json.Setting("path").Text() ?? "");
        return new ApiCall(new HttpMethod(method!), path, ReadParameters(json.Setting("parameters")), body);
    }

    private static string ReadPath(string path)
    {
        if (path.Contains('?') || path.Contains('#'))
        {
            throw new RefusedException("The path cannot have a query; give each parameter by its name.");
        }

        var segments = Uri.UnescapeDataString(path).TrimStart('/').Split('/', '\\');
        var namesServer = path.Contains("//", StringComparison.Ordinal);
        if (segments is [""] || namesServer || segments.Contains("..") || path.Any(char.IsControl))
        {
            throw new RefusedException("The path must lie under the address of the account's source, as api/v1/lists.");
        }

        return path.TrimStart('/');
    }

    private static List<(string Name, string? Value)> ReadParameters(JsonElement parameters)
    {
        if (parameters.IsAbsent())
        {
            return [];
        }

        if (parameters.ValueKind != JsonValueKind.Object)
        {
            throw new RefusedException("parameters must be an object, in which a list repeats its name.");
        }

        return [.. parameters.EnumerateObject().SelectMany(ValuesOf, (parameter, value) => (parameter.Name, value))];
    }

    private static IEnumerable<string?> ValuesOf(JsonProperty parameter)
    {
        var isList = parameter.Value.ValueKind == JsonValueKind.Array;
        IEnumerable<JsonElement> values = isList ? parameter.Value.EnumerateArray() : [parameter.Value];
        return values.Select(value => value.ValueKind == JsonValueKind.String ? value.GetString() : value.GetRawText());
    }
}
