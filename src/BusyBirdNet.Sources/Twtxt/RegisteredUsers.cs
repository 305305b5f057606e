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

/// <param name="Since">Null for a source of the configuration file.</param>
public sealed record RegisteredUser(string SourceId, string Nick, string Url, DateTimeOffset? Since);

/// <summary>The users of a twtxt registry, which are the twtxt sources of its timeline.</summary>
public sealed partial class RegisteredUsers(SourceCatalog sources, IServiceProvider services, TimeProvider clock)
    : IDisposable
{
    private const int MaxUrlLength = 500;

    private static readonly TimeSpan Grace = TimeSpan.FromDays(1);

    private readonly GuardedHttpClient connections = services.GetRequiredService<GuardedHttpClient>();
    private readonly SemaphoreSlim adding = new(1);

    /// <summary>Those that strangers may know of: not paused, and with no secret.</summary>
    public IEnumerable<RegisteredUser> In(Timeline timeline) =>
        Files(timeline)
            .Where(source => source.Settings is { Paused: false, IsLocalFile: false, IsConfidential: false })
            .Select(source => new RegisteredUser(
                source.Id,
                source.Settings.Nick ?? source.OwnTitle ?? TwtPosts.NickOf(source.Settings.Address),
                source.Settings.Address.AbsoluteUri,
                AddedAt(source)
            ));

    /// <summary>Follows an address that a third party gave. False if it is known already; nobody can rename or resume another's.</summary>
    public Task<bool> AddAsync(Timeline timeline, string nick, string url, TimeSpan every, int most) =>
        adding.InTurnAsync(async () =>
        {
            var address = Check(nick, url);
            var known = sources.All.Where(source => source.TimelineId == timeline.Id).ToList();
            if (known.Exists(source => source.Settings.Address == address))
            {
                return false;
            }

            // Otherwise addresses that never worked could fill it for good.
            if (Files(timeline).Count() >= most)
            {
                var dead = known.Find(source =>
                    source is { Settings: { IsFromThirdParty: true, Paused: false }, Health.LastSuccess: null }
                    && clock.GetUtcNow() - source.Health.FailingSince > Grace
                );
                await sources.RemoveAsync(
                    dead?.Id ?? throw new RefusedException("the registry is full", Refusal.Conflict)
                );
            }

            await sources.AddAsync(
                timeline,
                new SourceSettings
                {
                    Type = TwtxtSource.Kind.Name,
                    Url = address.AbsoluteUri,
                    Nick = nick,
                    Every = every,
                    IsFromThirdParty = true,
                }
            );
            return true;
        });

    /// <summary>One page of another registry's users.</summary>
    /// <exception cref="SourceException">It could not be read.</exception>
    public async Task<IReadOnlyList<FoundUser>> ReadPeerAsync(string url, int page, CancellationToken cancellation) =>
        [
            .. await RegistrySource.ReadUsersAsync(
                services
                    .GetRequiredService<SourcePoller>()
                    .Trial(new SourceSettings { Type = RegistrySource.Kind.Name, Url = url }),
                ("page", page.ToString(CultureInfo.InvariantCulture)),
                cancellation
            ),
        ];

    public void Dispose() => adding.Dispose();

    internal static bool IsNick(string text) => Nick().IsMatch(text);

    // The id of a stored source starts with its time.
    private static DateTimeOffset? AddedAt(Source source) =>
        source.Managed
            ? null
            : DateTimeOffset.FromUnixTimeMilliseconds(
                long.Parse(source.Id.AsSpan(0, 12), NumberStyles.HexNumber, CultureInfo.InvariantCulture)
            );

    private IEnumerable<Source> Files(Timeline timeline) =>
        sources.All.Where(source => source.TimelineId == timeline.Id && source.Type == TwtxtSource.Kind.Name);

    // A name is judged when it is connected to; resolving it here would tell a stranger about this network.
    private Uri Check(string nick, string url) =>
        !Nick().IsMatch(nick)
            ? throw new RefusedException("`nickname` must be 1 to 64 letters, digits, dots, dashes or underscores")
        : url.Length > MaxUrlLength
        || url.Any(letter => char.IsControl(letter) || char.IsWhiteSpace(letter))
        || WebAddress.Parse(url) is not { UserInfo: "" } address
            ? throw new RefusedException(
                $"`url` must be an http or https address of at most {MaxUrlLength} characters, without a login"
            )
        : (
            address.IsLoopback && address.HostNameType == UriHostNameType.Dns ? IPAddress.Loopback
            : IPAddress.TryParse(address.IdnHost, out var literal) ? literal
            : null
        )
            is { } ip
        && !connections.IsOpenToAll(address.IdnHost, ip)
            ? throw new RefusedException("`url` must be a public address")
        : new Uri(address.GetLeftPart(UriPartial.Query));

    [GeneratedRegex(@"^[\p{L}\p{M}\p{N}_.-]{1,64}\z")]
    private static partial Regex Nick();
}
