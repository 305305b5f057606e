using System.Text.Json.Nodes;
using BusyBirdNet.Tests.Sending;
using BusyBirdNet.Tests.Sending.StandIns;
using BusyBirdNet.Tests.Support;

namespace BusyBirdNet.Tests.Learning;

/// <summary>What learning takes from an account on a network.</summary>
public sealed class AccountLearningTests : SendingTest
{
    [Fact]
    public async Task A_like_and_a_reply_count_as_interest_and_a_mention_of_the_account_rises()
    {
        var mastodon = new StandInMastodon(await NetworkAsync());
        foreach (var text in (string[])["Terns nest", "Chess gambit", "Terns fly", "Chess endgame", "Rain today"])
        {
            mastodon.Add("wren", text);
        }

        mastodon.Add("wren", "Hello")["mentions"] = JsonNode.Parse("""[{"id":"1","acct":"me"}]""");
        mastodon.Add("wren", "Hello")["mentions"] = JsonNode.Parse("""[{"id":"9","acct":"me@other.example"}]""");
        await Api.SetLearnAsync(true);
        await FollowAsync(mastodon.Source(paused: false));

        await DoAsync(mastodon.StatusId(101), "like");
        (await SendReplyToAsync(mastodon.StatusId(102), "Yes")).EnsureSuccess();

        var interest = await Api.InterestAsync();
        Assert.True(interest[mastodon.StatusId(103)] > interest[mastodon.StatusId(105)], "The like taught nothing.");
        Assert.True(interest[mastodon.StatusId(104)] > interest[mastodon.StatusId(105)], "The reply taught nothing.");
        Assert.Equal([mastodon.StatusId(106)], await Api.IdsAsync("min_level=2"));
    }
}
