using System.Net;
using BusyBirdNet.Backups;
using BusyBirdNet.Dashboard.Managing;
using BusyBirdNet.Tests.Dashboard;
using BusyBirdNet.Tests.Support;
using Microsoft.Extensions.Time.Testing;

namespace BusyBirdNet.Tests.Backups;

public sealed class BackupScheduleTests : ComponentTest
{
    private readonly FakeTimeProvider clock = new(new DateTimeOffset(2026, 3, 4, 0, 0, 0, TimeSpan.Zero));

    private BackupSchedule Schedule => Server.Get<BackupSchedule>();

    [Fact]
    public async Task Backups_dated_in_the_future_neither_put_off_nor_push_out_new_ones()
    {
        MakeBackupFiles("busybird-20990101T000000Z.zip", "busybird-20990102T000000Z.zip");
        await Server.RestartAsync(""" "Backups": { "Keep": 2 } """, clock: clock);

        await Waiting.UntilAsync(() =>
        {
            clock.Advance(TimeSpan.FromMinutes(1));
            return Schedule.Latest?.Time.Year == 2026;
        });

        var names = Directory.GetFiles(Server.Folder.File("backups")).Select(Path.GetFileName).Order();
        Assert.Equal([Path.GetFileName(Schedule.Latest!.Path), "busybird-20990102T000000Z.zip"], names);
    }

    [Fact]
    public async Task A_failure_shows_on_every_page_and_after_a_restart_until_a_backup_works()
    {
        await File.WriteAllTextAsync(Server.Folder.File("backups"), "A file is in the folder's place.");
        await Schedule.BackUpAsync(default);
        await Server.RestartAsync();

        foreach (var page in (string[])["", "all", "timelines/home", "sources", "rules", "settings"])
        {
            Assert.Contains("The last backup failed.", (await Api.GetAsync(page)).Ok.Text);
        }

        var health = await Api.GetAsync("healthz");
        Assert.Equal((HttpStatusCode.OK, true), (health.Status, health.Json.TryGetProperty("warning", out _)));

        File.Delete(Server.Folder.File("backups"));
        var panel = Context.Render<DataPanel>();
        await PressAsync(panel, "Back up now");
        await ShowsAsync(panel, ".bb-grow, .bb-problem", "The last backup was made just now.");
        await Server.RestartAsync();
        Assert.DoesNotContain("bb-data-warning", (await Api.GetAsync("")).Text);
    }

    [Theory]
    [InlineData("busybird-20260301T000000Z.zip", 3, true)]
    [InlineData("busybird-20260302T120000Z.zip", 3, false)]
    [InlineData("busybird-20260301T000000Z.zip", 0, false)]
    public async Task A_backup_is_overdue_once_a_whole_interval_was_missed(string latest, int keep, bool isOverdue)
    {
        MakeBackupFiles(latest);
        await Server.RestartAsync($$""" "Backups": { "Keep": {{keep}} } """, clock: clock);

        Assert.Equal(isOverdue, (await Api.GetAsync("")).Text.Contains("The backup is overdue."));
    }

    [Fact]
    public async Task A_server_that_never_runs_long_enough_for_a_backup_says_so()
    {
        Assert.False(Schedule.IsOverdue);

        await Server.RestartAsync(clock: new FakeTimeProvider(DateTimeOffset.UtcNow.AddDays(3)));

        Assert.True(Schedule.IsOverdue);
    }

    private void MakeBackupFiles(params string[] names)
    {
        Directory.CreateDirectory(Server.Folder.File("backups"));
        foreach (var name in names)
        {
            File.WriteAllText(Server.Folder.File($"backups/{name}"), "");
        }
    }
}
