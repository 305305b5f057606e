using System.Reflection;
using System.Text.Json;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Dashboard.Composing;
using BusyBirdNet.Sources.Sending;
using BusyBirdNet.Tests.Api;
using Microsoft.Extensions.DependencyInjection;

namespace BusyBirdNet.Tests.Dashboard;

/// <summary>The network bars of a server that has no account.</summary>
public sealed class NetworkActionsTests : ServerTest
{
    private const string ThreadButton = "data-do=\"thread\"";

    private IStatusStore Store => Server.Get<IStatusStore>();

    private Timeline Home => Server.Get<TimelineCatalog>().Find("home")!;

    [Fact]
    public async Task A_status_that_names_no_thread_is_never_parsed()
    {
        var entry = await AddAsync("""{"id":"a","text":"A loose thread"}""");
        var spy = StoreSpy.Over(Store);
        spy.BreaksBodies = true;

        Assert.Equal("", RenderOnNewPage(CreateActions(spy), entry));
    }

    [Theory]
    [InlineData("""{"id":"a","text":"Hello"}""")]
    [InlineData("""{"id":"a","text":"Hello","in_reply_to_status_id":null}""")]
    public async Task A_status_without_a_bar_is_not_loaded_again_for_later_pages(string status)
    {
        var entry = await AddAsync(status);
        var spy = StoreSpy.Over(Store);
        var actions = CreateActions(spy);

        Assert.Equal("", RenderOnNewPage(actions, entry));
        Assert.Equal("", RenderOnNewPage(actions, entry));
        Assert.Equal(1, spy.LoadCount);
    }

    [Theory]
    [InlineData("""{"id":"a","text":"Hi","in_reply_to_status_id":7}""")]
    [InlineData("""{"id":"a","text":"Hi","in_reply_to_status_id_str":"7"}""")]
    [InlineData("""{"id":"a","text":"Hi","retweeted_status":{"id":"b","text":"Hi","in_reply_to_status_id":7}}""")]
    [InlineData("""{"id":"a","text":"Hi","busybird":{"thread":"t"}}""")]
    [InlineData("""{"id":"a","text":"Hi","in\u005Freply_to_status_id":7}""")]
    [InlineData("""{"id":"a","text":"Hi","busybird":{"thre\u0061d":"t"}}""")]
    [InlineData("""{"id":"a","text":"Hi","busybird":{"\u0074hread":"t"}}""")]
    public async Task A_status_in_a_thread_keeps_its_thread_button_on_every_page(string status)
    {
        var entry = await AddAsync(status);
        var actions = Server.Get<NetworkActions>();
        var parsed = Target.Of(Store.Load(entry)!.Value.ToElement(), [], entry);
        var expected = actions.Render(parsed, withThread: true);

        Assert.Contains(ThreadButton, expected);
        Assert.Equal(expected, RenderOnNewPage(actions, entry));
        Assert.Equal(expected, RenderOnNewPage(actions, entry));
    }

    [Fact]
    public async Task A_status_that_an_edit_puts_into_a_thread_gets_the_button()
    {
        var entry = await AddAsync("""{"id":"a","text":"Hello"}""");
        var actions = Server.Get<NetworkActions>();
        Assert.Equal("", RenderOnNewPage(actions, entry));

        var edited = JsonElement.Parse("""{"id":"a","text":"Hello again","busybird":{"thread":"t"}}""");
        await Server.Get<Intake>().EditAsync(Home, [edited]);

        Assert.Contains(ThreadButton, RenderOnNewPage(actions, Store.Find(entry.Sequence)!));
    }

    private static string RenderOnNewPage(NetworkActions actions, StatusEntry entry)
    {
        var render = actions.CreatePageRenderer();
        return render(entry);
    }

    private async Task<StatusEntry> AddAsync(string status)
    {
        await Api.AddAsync(status);
        return Store.Find(Home.Id, "a")!;
    }

    private NetworkActions CreateActions(StoreSpy store) =>
        ActivatorUtilities.CreateInstance<NetworkActions>(Server.Get<IServiceProvider>(), store);

    /// <summary>Passes every call on to the real store, and counts the bodies that are loaded.</summary>
    public class StoreSpy : DispatchProxy
    {
        private IStatusStore store = null!;

        public int LoadCount { get; private set; }

        /// <summary>Cuts the last byte off each body, so that parsing it throws.</summary>
        public bool BreaksBodies { get; set; }

        public static StoreSpy Over(IStatusStore store)
        {
            var spy = (StoreSpy)Create<IStatusStore, StoreSpy>();
            spy.store = store;
            return spy;
        }

        protected override object? Invoke(MethodInfo? targetMethod, object?[]? args)
        {
            var result = targetMethod!.Invoke(store, args);
            if (result is not Status status)
            {
                return result;
            }

            LoadCount++;
            return BreaksBodies ? status with { Body = status.Body[..^1] } : status;
        }
    }
}
