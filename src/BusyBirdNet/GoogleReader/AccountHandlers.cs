using BusyBirdNet.Web;

namespace BusyBirdNet.GoogleReader;

/// <summary><c>token</c> and <c>user-info</c>.</summary>
internal sealed class AccountHandlers(AppRequest request)
{
    // The same for every token, as an app may key its account by it.
    private const string UserId = "1";

    /// <summary>Liferea sends its login as the edit token, so the two are one.</summary>
    public IResult GetEditToken()
    {
        request.Context.Response.Headers.CacheControl = "no-store";
        return AppReplies.Text(request.Credential.Secret);
    }

    public IResult GetUser() =>
        Replies.Json(
            new
            {
                UserId,
                UserName = request.Credential.Token.Name,
                UserProfileId = UserId,
                UserEmail = "",
            }
        );
}
