using System.Text.Json;
using BusyBirdNet.Sources.Bluesky;
using BusyBirdNet.Sources.Http;

namespace BusyBirdNet.Sources.Connecting;

/// <summary>The part of a source's settings that says where and as whom it logs in.</summary>
internal static class Logins
{
    /// <summary>Whether users and feeds have the same ids on every server of the network.</summary>
    public static bool HasGlobalIds(this SourceSettings settings) => settings.Type == BlueskySource.Kind.Name;

    /// <summary>Whether an id means the same to both.</summary>
    public static bool SharesIdsWith(this SourceSettings login, SourceSettings other) =>
        other.Type == login.Type && (login.HasGlobalIds() || login.IsOnServerOf(other));

    /// <summary>The settings of a new source with this one's server and login.</summary>
    public static SourceSettings LoginOnly(this SourceSettings settings) =>
        new()
        {
            Type = settings.Type,
            Url = settings.Url,
            Certificate = settings.Certificate,
            Format = settings.Format,
            Headers = settings.Headers,
            Username = settings.Username,
            Password = settings.Password,
            Token = settings.Token,
            TokenSecret = settings.TokenSecret,
            ConsumerKey = settings.ConsumerKey,
            ConsumerSecret = settings.ConsumerSecret,
        };

    /// <summary>The changes that put this login in place of the source's, of whatever kind that was.</summary>
    public static JsonElement ToChangesOf(this SourceSettings login, Source source)
    {
        // The login goes only to the server that it was tried on, and the headers only to the one that they are for.
        var place = login.IsOnServerOf(source.Settings) ? source.Settings : login;
        var changes = new
        {
            place.Url,
            place.Headers,
            login.Username,
            login.Password,
            login.Token,
            login.TokenSecret,
            login.ConsumerKey,
            login.ConsumerSecret,
        };
        return JsonSerializer.SerializeToElement(changes);
    }

    private static bool IsOnServerOf(this SourceSettings login, SourceSettings other) =>
        Credentials.Of(login).AreSentTo(other.Address);
}
