using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.TenCenturies;

/// <summary>Where the 10Centuries API departs from usual HTTP, in reading and in sending alike.</summary>
internal static class TenCenturiesApi
{
    // An error is short, so a longer body need not be parsed to look for one.
    private const int MaxErrorBytes = 10_000;

    /// <summary>A request whose token goes without the word Bearer.</summary>
    public static FetchRequest CreateRequest(SourceSettings settings, FetchTarget target)
    {
        var credentials = Credentials.Of(settings);
        if (settings.Token is { Length: > 0 } token)
        {
            credentials = credentials with { Authorization = (_, _) => token };
        }

        return new FetchRequest(target, credentials);
    }

    /// <summary>The response, with the status that the <c>meta</c> in its body gives.</summary>
    public static FetchResponse WithBodyStatus(FetchResponse response)
    {
        if (!response.IsSuccess || response.Body.Length >= MaxErrorBytes)
        {
            return response;
        }

        var code = ApiReplies.Parse(response.Body)?.Field("meta").Number("code");
        return code is null ? response : response with { Status = code.Value };
    }
}
