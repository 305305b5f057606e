using System.Globalization;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.WebUtilities;

namespace BusyBirdNet.GoogleReader;

/// <summary>Endpoint metadata: the body is a file, whatever its content type says.</summary>
internal sealed record BodyIsFile;

/// <summary>
/// A request's parameters, from its query and its form alike. Keys are case-sensitive, as <c>T</c> is the token and
/// <c>t</c> a title. An empty value counts as absent.
/// </summary>
internal sealed class AppParameters
{
    // RSS Guard posts 9,999 ids at once, in about 610 KB, and other apps send their marks in one batch.
    private const int MaxFormMiB = 4;
    private const int MaxFormBytes = MaxFormMiB * 1024 * 1024;
    private const int MaxFormValues = 60_000;

    // A time below the first is in seconds, and one below the second in milliseconds. Both lie in the year 5138.
    private const long SecondsBelow = 100_000_000_000;
    private const long MillisecondsBelow = SecondsBelow * 1000;

    private readonly Dictionary<string, List<string>> values = [];

    public string? this[string key] => values.GetValueOrDefault(key)?[0];

    /// <summary>The form is read only once, as both the authentication and the handler ask for it.</summary>
    public static async Task<AppParameters> ReadAsync(HttpContext context)
    {
        if (context.Features.Get<AppParameters>() is { } known)
        {
            return known;
        }

        var parameters = new AppParameters();
        foreach (var pair in new QueryStringEnumerable(context.Request.QueryString.Value))
        {
            parameters.Add(pair.DecodeName().ToString(), pair.DecodeValue().ToString());
        }

        var bodyIsFile = context.GetEndpoint()?.Metadata.GetMetadata<BodyIsFile>() is not null;
        if (HttpMethods.IsPost(context.Request.Method) && !bodyIsFile)
        {
            await parameters.AddBodyAsync(context);
        }

        context.Features.Set(parameters);
        return parameters;
    }

    public IReadOnlyList<string> All(string key) => values.GetValueOrDefault(key) ?? [];

    public string Require(string key) => RequireAll(key)[0];

    public IReadOnlyList<string> RequireAll(string key) =>
        values.GetValueOrDefault(key) ?? throw new RefusedException($"The parameter {key} is missing.");

    /// <summary>A whole number above 0. Null if it is absent or 0.</summary>
    public long? Number(string key)
    {
        if (this[key] is not { } text)
        {
            return null;
        }

        var isNumber = decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
        if (!isNumber || number < 0)
        {
            throw new RefusedException($"{key} must be a number that is not negative, not {Excerpt.Quote(text)}.");
        }

        return number < 1 ? null : long.CreateSaturating(number);
    }

    /// <summary>A Unix time that is given in seconds, milliseconds or microseconds.</summary>
    public UnixTime? Time(string key)
    {
        if (Number(key) is not { } time)
        {
            return null;
        }

        return time switch
        {
            < SecondsBelow => UnixTime.FromSeconds(time),
            < MillisecondsBelow => new UnixTime(time * 1000),
            _ => new UnixTime(time),
        };
    }

    private static RefusedException TooLarge() =>
        new($"A form may have {MaxFormMiB} MiB and {MaxFormValues} values at most.", Refusal.TooLarge);

    private void Add(string key, string? value)
    {
        if (string.IsNullOrEmpty(value))
        {
            return;
        }

        if (!values.TryAdd(key, [value]))
        {
            values[key].Add(value);
        }
    }

    private async Task AddBodyAsync(HttpContext context)
    {
        if (context.Features.Get<IHttpMaxRequestBodySizeFeature>() is { IsReadOnly: false } size)
        {
            size.MaxRequestBodySize = MaxFormBytes;
        }

        try
        {
            if (context.Request.ContentType?.StartsWith("multipart/", StringComparison.OrdinalIgnoreCase) == true)
            {
                await AddMultipartAsync(context);
            }
            else
            {
                await AddFormAsync(context);
            }
        }
        catch (BadHttpRequestException error) when (error.StatusCode == StatusCodes.Status413PayloadTooLarge)
        {
            throw TooLarge();
        }
        catch (Exception error) when (error is InvalidDataException or IOException or InvalidOperationException)
        {
            throw new RefusedException("The body is not a form that can be read.", cause: error);
        }
    }

    private async Task AddMultipartAsync(HttpContext context)
    {
        var options = new FormOptions { MemoryBufferThreshold = MaxFormBytes };
        var form = await context.Request.ReadFormAsync(options, context.RequestAborted);
        foreach (var (key, texts) in form)
        {
            foreach (var text in texts)
            {
                Add(key, text);
            }
        }
    }

    private async Task AddFormAsync(HttpContext context)
    {
        using var reader = new StreamReader(context.Request.Body, leaveOpen: true);
        var form = await reader.ReadToEndAsync(context.RequestAborted);
        if (form.AsSpan().Count('&') >= MaxFormValues)
        {
            throw TooLarge();
        }

        foreach (var pair in new QueryStringEnumerable(form))
        {
            Add(pair.DecodeName().ToString(), pair.DecodeValue().ToString());
        }
    }
}
