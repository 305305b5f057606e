using System.Text;
using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using Microsoft.Extensions.DependencyInjection;

namespace BusyBirdNet.Sources.Sending;

/// <summary>What an account's server answered.</summary>
/// <param name="Error">Null if the status is a success.</param>
/// <param name="Body">Its JSON or, if it is none, its text as a string.</param>
/// <param name="Link">Its <c>Link</c> header, by which some networks give the next page.</param>
public sealed record CallResult(string? Error, int Status, JsonElement Body, string? Link);

/// <summary>Makes any request of an account's own server, signed as that network needs. It is never repeated.</summary>
public sealed class ApiCalls(Accounts accounts, IServiceProvider services)
{
    // A shorter value, such as a header's "gzip", would garble the answer.
    private const int MinMaskedLength = 8;

    private readonly SendContextFactory contexts = services.GetRequiredService<SendContextFactory>();

    public async Task<CallResult> CallAsync(JsonElement request, Permit permit, CancellationToken cancellation)
    {
        var call = ApiCall.Read(request);
        var name = request.Setting("account").Text() ?? throw new RefusedException("The account is missing.");
        await accounts.LearnHandlesAsync(permit, name);
        var account = accounts.Require(accounts.Within(permit), name);
        if (!account.Abilities.HasServer)
        {
            throw new RefusedException("That account is a file of this instance, and has no server to call.");
        }

        var response = await account.Sender.CallAsync(contexts.Create(account, cancellation), call);
        var error = response.IsSuccess ? null : $"{account.Host} answered {response.Status}.";
        var body = Mask(Encoding.UTF8.GetString(response.Body), account.Settings)!;
        var json = ApiReplies.Parse(Encoding.UTF8.GetBytes(body)) ?? JsonSerializer.SerializeToElement(body);
        return new CallResult(error, response.Status, json, Mask(response.Header("Link"), account.Settings));
    }

    private static string? Mask(string? text, SourceSettings settings)
    {
        foreach (var secret in settings.Secrets().Where(secret => secret.Length >= MinMaskedLength))
        {
            text = text?.Replace(secret, "***", StringComparison.Ordinal);
        }

        return text;
    }
}
