using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Twtxt;
using Microsoft.Extensions.DependencyInjection;

namespace BusyBirdNet.Sources;

/// <summary>A user of a twtxt registry, and the source that follows their file.</summary>
/// <param name="Since">Null for a source of the configuration file.</param>
public sealed record RegisteredUser(string SourceId, string Nick, string Url, DateTimeOffset? Since);

/// <summary>The users of a twtxt registry, which are the twtxt sources of its timeline.</summary>
public sealed partial class RegisteredUsers(SourceCatalog sources, IServiceProvider services, TimeProvider clock)
    : IDisposable
{
    private const int MaxUrlLength = 500;
    private const int IdTimeHexDigits = 12;

    private static readonly TimeSpan GracePeriod = TimeSpan.FromDays(1);

    private readonly GuardedHttpClient httpClient = services.GetRequiredService<GuardedHttpClient>();
    private readonly SemaphoreSlim addLock = new(1);

    /// <summary>The users that strangers may know of: those that are not paused and have no secret.</summary>
    public IEnumerable<RegisteredUser> In(Timeline timeline) =>
        TwtxtSourcesOf(timeline)
            .Where(source => source.Settings is { Paused: false, IsLocalFile: false, IsConfidential: false })
            .Select(ToUser);

    /// <summary>
    /// Follows an address that a third party gave. Returns false if the address is known already, so that nobody can
    /// rename or resume another user.
    /// </summary>
    /// <param name="most">How many users the registry may have.</param>
    public Task<bool> AddAsync(Timeline timeline, string nick, string url, TimeSpan every, int most) =>
        addLock.InTurnAsync(() => AddUnderLockAsync(timeline, nick, url, every, maxUsers: most));

    /// <summary>One page of another registry's users.</summary>
    /// <exception cref="SourceException">The page could not be read.</exception>
    public async Task<IReadOnlyList<FoundUser>> ReadPeerAsync(string url, int page, CancellationToken cancellation)
    {
        var peer = new SourceSettings { Type = RegistrySource.Kind.Name, Url = url };
        var poll = services.GetRequiredService<SourcePoller>().CreatePreviewPoll(peer);
        var pageParameter = ("page", page.ToString(CultureInfo.InvariantCulture));
        var users = await RegistrySource.ReadUsersAsync(poll, pageParameter, cancellation);
        return [.. users];
    }

    public void Dispose() => addLock.Dispose();

    internal static bool IsNick(string text) => ValidNick().IsMatch(text);

    private static RegisteredUser ToUser(Source source)
    {
        var address = source.Settings.Address;
        var nick = source.Settings.Nick ?? source.FetchedTitle ?? TwtPosts.NickOf(address);
        return new RegisteredUser(source.Id, nick, address.AbsoluteUri, AddedAt(source));
    }

    private static DateTimeOffset? AddedAt(Source source)
    {
        if (source.Managed)
        {
            return null;
        }

        // The id of a stored source starts with the time at which it was added.
        var hexTime = source.Id.AsSpan(0, IdTimeHexDigits);
        var milliseconds = long.Parse(hexTime, NumberStyles.HexNumber, CultureInfo.InvariantCulture);
        return DateTimeOffset.FromUnixTimeMilliseconds(milliseconds);
    }

    /// <summary>Null unless it is a web address of a reasonable length, with no spaces and no login.</summary>
    private static Uri? ParseUrl(string url)
    {
        if (url.Length > MaxUrlLength || url.Any(letter => char.IsControl(letter) || char.IsWhiteSpace(letter)))
        {
            return null;
        }

        var address = WebAddress.Parse(url);
        return address is { UserInfo: "" } ? address : null;
    }

    // A host name is judged only when it is connected to. Resolving it here would tell a stranger about this network.
    private static IPAddress? FindIpWithoutDns(Uri address)
    {
        var isLocalhost = address.IsLoopback && address.HostNameType == UriHostNameType.Dns;
        if (isLocalhost)
        {
            return IPAddress.Loopback;
        }

        return IPAddress.TryParse(address.IdnHost, out var literal) ? literal : null;
    }

    private async Task<bool> AddUnderLockAsync(Timeline timeline, string nick, string url, TimeSpan every, int maxUsers)
    {
        if (!IsNick(nick))
        {
            throw new RefusedException("`nickname` must be 1 to 64 letters, digits, dots, dashes or underscores");
        }

        var address = RequirePublicAddress(url);
        var existing = sources.All.Where(source => source.TimelineId == timeline.Id).ToList();
        if (existing.Exists(source => source.Settings.Address == address))
        {
            return false;
        }

        // A full registry drops an address that has never worked, as such addresses could otherwise fill it for good.
        if (TwtxtSourcesOf(timeline).Count() >= maxUsers)
        {
            var dead = existing.Find(HasNeverWorked)
                ?? throw new RefusedException("the registry is full", Refusal.Conflict);
            await sources.RemoveAsync(dead.Id);
        }

        var settings = new SourceSettings
        {
            Type = TwtxtSource.Kind.Name,
            Url = address.AbsoluteUri,
            Nick = nick,
            Every = every,
            IsFromThirdParty = true,
        };
        await sources.AddAsync(timeline, settings);
        return true;
    }

    private bool HasNeverWorked(Source source) =>
        source.Settings is { IsFromThirdParty: true, Paused: false }
        && source.Health.LastSuccess is null
        && clock.GetUtcNow() - source.Health.FailingSince > GracePeriod;

    private IEnumerable<Source> TwtxtSourcesOf(Timeline timeline) =>
        sources.All.Where(source => source.TimelineId == timeline.Id && source.Type == TwtxtSource.Kind.Name);

    /// <summary>The address without its fragment.</summary>
    private Uri RequirePublicAddress(string url)
    {
        if (ParseUrl(url) is not { } address)
        {
            throw new RefusedException(
                $"`url` must be an http or https address of at most {MaxUrlLength} characters, without a login"
            );
        }

        var ip = FindIpWithoutDns(address);
        if (ip is not null && !httpClient.IsAllowedForThirdParty(address.IdnHost, ip))
        {
            throw new RefusedException("`url` must be a public address");
        }

        return new Uri(address.GetLeftPart(UriPartial.Query));
    }

    [GeneratedRegex(@"^[\p{L}\p{M}\p{N}_.-]{1,64}\z")]
    private static partial Regex ValidNick();
}
