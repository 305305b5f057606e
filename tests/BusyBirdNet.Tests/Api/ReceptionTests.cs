namespace BusyBirdNet.Tests.Api;

public sealed class ReceptionTests : ServerTest
{
    [Fact]
    public async Task Rules_searches_and_cards_have_a_posts_counts()
    {
        await Api.PutAsync("api/timelines/home/rules", """{"rules":[{"when":"likes:>=10","setLevel":2}]}""");
        await Api.AddAsync(
            """
            [{"id":"liked","retweeted_status":{"text":"Terns","favorite_count":1200,"reply_count":1}},
             {"id":"plain","text":"He likes:tea, like:3","retweet_count":4}]
            """
        );

        Assert.Equal(["liked"], await Api.IdsAsync("min_level=2"));
        Assert.Equal(["plain"], await Api.IdsAsync("q=reposts:>3 replies:0"));
        Assert.Equal(["plain"], await Api.IdsAsync("q=likes:tea like:3"));
        Assert.Contains("1 reply · 1,200 likes", (await Api.GetAsync("timelines/home/statuses.html")).Text);
    }
}
