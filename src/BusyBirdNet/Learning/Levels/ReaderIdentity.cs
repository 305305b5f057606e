using System.Text.Json;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Sending;
using NodaTime;

namespace BusyBirdNet.Learning.Levels;

/// <summary>Tells whether a status mentions or answers the reader, by the accounts and by the names given.</summary>
internal sealed class ReaderIdentity
{
    private readonly List<User> users = [];

    public ReaderIdentity(IEnumerable<(Account Account, Profile Profile)> accounts, IEnumerable<string> names)
    {
        foreach (var (account, profile) in accounts)
        {
            var sources = account.Sources.Select(source => source.Hash).ToHashSet();
            string[] handles = profile.Handle is { } handle ? [handle, $"{handle}@{account.Host}"] : [];
            users.Add(new User(profile.UserId, handles, sources));
        }

        users.AddRange(names.Select(name => new User(Id: null, [name], Sources: [])));
        Fingerprint = string.Join('\n', users.Select(user => user.Describe()));
    }

    /// <summary>The same for two identities that give the same answers.</summary>
    public string Fingerprint { get; }

    public bool IsKnown => users.Count > 0;

    public bool IsAddressedBy(StatusEntry entry, JsonElement status)
    {
        // Handles and ids belong to one server, so an account's count only in what its own sources brought.
        var candidates = users.Where(user => user.Sources.Count == 0 || user.Sources.Contains(entry.Source));
        var facts = new StatusFacts(entry, DateTimeZone.Utc, now: default, () => status);
        return !status.IsRepost() && candidates.Any(user => user.IsAddressedBy(status, facts));
    }

    /// <param name="Sources">The sources of the user's account. Empty if the handles hold everywhere.</param>
    private sealed record User(string? Id, string[] Handles, HashSet<long> Sources)
    {
        public string Describe() => $"{Id} {string.Join(' ', Handles)} {string.Join(' ', Sources)}";

        public bool IsAddressedBy(JsonElement status, StatusFacts facts)
        {
            var isOwn = HasHandle(status.Field("user").Text("screen_name"));
            return !isOwn && (IsMentioned(facts) || IsAnswered(status));
        }

        private bool IsMentioned(StatusFacts facts)
        {
            // A handle without its server would also match a namesake on another.
            if (!string.IsNullOrEmpty(Id))
            {
                return new Facet("mentionid", Folding.Fold(Id)).Matches(facts);
            }

            return Handles.Any(handle => new Facet("mention", Folding.Fold(handle)).Matches(facts));
        }

        private bool IsAnswered(JsonElement status)
        {
            // On Bluesky, the id of a post holds that of its author.
            var answeredId = status.Text("in_reply_to_status_id") ?? "";
            var answersOwnPost = Id is not null && answeredId.Contains($"at://{Id}/", StringComparison.Ordinal);
            return answersOwnPost || HasHandle(status.Text("in_reply_to_screen_name"));
        }

        private bool HasHandle(string? handle) => Handles.Contains(handle, StringComparer.OrdinalIgnoreCase);
    }
}
