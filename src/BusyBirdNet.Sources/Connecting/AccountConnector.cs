using BusyBirdNet.Core;
using BusyBirdNet.Core.Timelines;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace BusyBirdNet.Sources.Connecting;

/// <summary>
/// Logs in to a network, and gives the account its sources. A failure is a <see cref="RefusedException"/> or a
/// <see cref="SourceException"/>.
/// </summary>
public sealed class AccountConnector(IServiceProvider services)
{
    private readonly MastodonAuthorizer mastodon = services.GetRequiredService<MastodonAuthorizer>();
    private readonly TwitterAuthorizer twitter = services.GetRequiredService<TwitterAuthorizer>();
    private readonly PendingAuthorizations pending = services.GetRequiredService<PendingAuthorizations>();
    private readonly AccountSetup setup = services.GetRequiredService<AccountSetup>();

    /// <summary>Returns the page on which the owner approves.</summary>
    /// <param name="returnAddress">Where the browser comes back, with the query for <see cref="FinishAsync"/>.</param>
    public async Task<Uri> BeginMastodonAsync(string serverOrHandle, Uri returnAddress, Timeline timeline)
    {
        var authorization = await mastodon.BeginAsync(serverOrHandle, returnAddress);
        pending.Add(authorization, timeline.Id);
        return authorization.ApprovalPage;
    }

    /// <inheritdoc cref="BeginMastodonAsync"/>
    public async Task<Uri> BeginTwitterAsync(
        string apiBase,
        string consumerKey,
        string consumerSecret,
        Uri returnAddress,
        Timeline timeline
    )
    {
        var authorization = await twitter.BeginAsync(apiBase, consumerKey, consumerSecret, returnAddress);
        pending.Add(authorization, timeline.Id);
        return authorization.ApprovalPage;
    }

    /// <param name="query">That of the request with which the browser came back.</param>
    public async Task<ConnectedAccount> FinishAsync(IQueryCollection query)
    {
        var reply = AuthorizationReply.Read(query);
        var request = pending.Take(reply.Key);
        if (reply.IsDenied)
        {
            throw new RefusedException("Access was denied on the server, so nothing was added.");
        }

        if (request is null)
        {
            throw new RefusedException(
                $"That approval is older than {PendingAuthorizations.LifetimeMinutes} minutes, has been used already, "
                    + "or was not asked for here, so nothing was added."
            );
        }

        if (reply.Code is null)
        {
            throw new RefusedException("The server sent you back without an approval, so nothing was added.");
        }

        var login = await request.Authorization.RedeemAsync(reply.Code);
        return await setup.ConnectAsync(login, request.TimelineId);
    }

    /// <param name="server">Empty to find it from the handle.</param>
    public async Task<ConnectedAccount> ConnectBlueskyAsync(
        string handle,
        string appPassword,
        string server,
        Timeline timeline
    )
    {
        var login = BlueskyLogin.Read(handle, appPassword, server);
        try
        {
            return await setup.ConnectAsync(login, timeline.Id);
        }
        catch (SourceException error) when (error.Status == StatusCodes.Status401Unauthorized)
        {
            throw new RefusedException("The server refused that handle and app password, so nothing was added.");
        }
    }
}
