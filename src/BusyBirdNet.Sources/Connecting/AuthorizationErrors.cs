using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources.Connecting;

/// <summary>The errors that both versions of OAuth share.</summary>
internal static class AuthorizationErrors
{
    /// <summary>The server is not quoted, as it may repeat the code or a secret.</summary>
    public static SourceException NoToken(FetchResponse response) =>
        new(
            $"{FetchErrors.Site(response.Address)} answered {response.Status} and gave no token for the approval, "
                + "so nothing was added; connect again."
        );
}
