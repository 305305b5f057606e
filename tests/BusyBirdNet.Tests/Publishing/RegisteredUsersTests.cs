using BusyBirdNet.Core;
using BusyBirdNet.Sources;
using BusyBirdNet.Tests.Sources;
using Microsoft.Extensions.DependencyInjection;

namespace BusyBirdNet.Tests.Publishing;

public sealed class RegisteredUsersTests : FakeClockTest
{
    [Fact]
    public async Task In_a_full_registry_only_a_file_that_never_worked_gives_up_its_place()
    {
        await using var site = await StandInSite.StartAsync(StandInSite.PublicHost);
        var users = Services.GetRequiredService<RegisteredUsers>();
        Task<bool> RegisterAsync(string nick) =>
            users.AddAsync(Home, nick, site.Url($"/{nick}"), TimeSpan.FromDays(9), most: 2);

        site.Serve("/good", "2024-01-01T00:00:00Z\tHoo");
        await RegisterAsync("good");
        await RegisterAsync("dead");
        await RefreshAsync(Catalog.All[0]);
        await FailureOf(Catalog.All[1]);
        await Assert.ThrowsAsync<RefusedException>(() => RegisterAsync("early"));

        Time.Advance(TimeSpan.FromHours(25));
        await RegisterAsync("late");

        Assert.Equal(["good", "late"], users.In(Home).Select(user => user.Nick));
    }

    [Fact]
    public async Task A_registered_file_cannot_redirect_to_a_private_address()
    {
        await using var site = await StandInSite.StartAsync(StandInSite.PublicHost);
        var target = Site.Serve("/t", "2024-01-01T00:00:00Z\tHoo");
        var url = site.Redirect("/t", target);
        var users = Services.GetRequiredService<RegisteredUsers>();
        await users.AddAsync(Home, "wren", url, TimeSpan.FromDays(1), most: 1);

        Assert.Contains("private", (await FailureOf(Catalog.All[0])).Message);
        Assert.Empty(Site.Requests);
    }
}
