using System.Net;
using AngleSharp.Html.Parser;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Connecting;
using BusyBirdNet.Sources.Sending;
using BusyBirdNet.Tests.Sending;
using BusyBirdNet.Tests.Sending.StandIns;

namespace BusyBirdNet.Tests.Connecting;

/// <summary>Connects accounts as the form does, and comes back as a browser does.</summary>
public abstract class ConnectingTest : SendingTest
{
    internal AccountConnector Connector => Server.Get<AccountConnector>();

    internal StreamOffers Offers => Server.Get<StreamOffers>();

    internal Uri ReturnAddress => new(Server.Address, "accounts/return");

    internal Timeline Home => Server.Get<TimelineCatalog>().Find("home")!;

    internal IReadOnlyList<Source> Sources => Server.Get<SourceCatalog>().All;

    internal Account OnlyAccount =>
        Assert.Single(Server.Get<Accounts>().Within(OwnSourceFinder.Everything), account => account.HasLogin);

    /// <summary>Every reply to <see cref="ComeBackAsync"/>, with its headers.</summary>
    internal List<string> Replies { get; } = [];

    /// <summary>Returns what the settings page then says.</summary>
    internal async Task<string> ComeBackAsync(string address)
    {
        var redirect = await Api.GetAsync(address);
        Assert.Equal(HttpStatusCode.Redirect, redirect.Status);

        var page = await Api.GetAsync(redirect.Message.Headers.Location!.OriginalString.Split('#')[0]);
        Replies.AddRange($"{redirect.Message.Headers}{redirect.Text}", page.Text);
        var notice = new HtmlParser().ParseDocument(page.Text).QuerySelector(".bb-connection")!;
        return string.Join(" | ", notice.QuerySelectorAll("p, li").Select(line => line.TextContent.Trim()));
    }

    internal Task<Uri> BeginAsync(StandInMastodonLogin mastodon) =>
        Connector.BeginMastodonAsync(mastodon.Api.Host, ReturnAddress, Home);

    internal async Task<string> ConnectAsync(StandInMastodonLogin mastodon, string user = "wren") =>
        await ComeBackAsync(mastodon.Decide(await BeginAsync(mastodon), user));

    /// <summary>Fails if any source cannot be read.</summary>
    internal async Task RefreshAllAsync()
    {
        foreach (var source in Sources)
        {
            var reply = await Api.PostAsync($"api/sources/{source.Id}/refresh");
            reply.EnsureSuccess();
        }
    }

    /// <summary>The titles of the account's offers, each that a source reads with a tick after it.</summary>
    internal async Task<string> ListOffersAsync()
    {
        var offers = await Offers.ListAsync(OnlyAccount, CancellationToken.None);
        var added = Offers.FindAdded(OnlyAccount, offers);
        return string.Join(", ", offers.Select(offer => added.ContainsKey(offer) ? $"{offer.Title} ✓" : offer.Title));
    }

    internal async Task<IReadOnlyList<Source>> AddEveryOfferAsync()
    {
        var offers = await Offers.ListAsync(OnlyAccount, CancellationToken.None);
        return await Offers.AddAsync(OnlyAccount, offers, Home);
    }
}
