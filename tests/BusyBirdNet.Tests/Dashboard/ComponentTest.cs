using AngleSharp.Dom;
using Bunit;
using BusyBirdNet.Tests.Api;
using BusyBirdNet.Tests.Support;
using Microsoft.AspNetCore.Components;

namespace BusyBirdNet.Tests.Dashboard;

/// <summary>Renders components with bunit over the services of a running server.</summary>
public abstract class ComponentTest : ServerTest
{
    private BunitContext? context;

    protected BunitContext Context => context ??= Create();

    public override async ValueTask DisposeAsync()
    {
        await Context.DisposeAsync();
        await base.DisposeAsync();
        GC.SuppressFinalize(this);
    }

    protected static string Text(IEnumerable<IElement> elements) => string.Join(" | ", elements.Select(CollapsedText));

    protected static Task ShowsAsync<T>(IRenderedComponent<T> component, string selector, string text)
        where T : IComponent =>
        component.WaitForAssertionAsync(() => Assert.Equal(text, Text(component.FindAll(selector))), Waiting.Deadline);

    /// <summary>Finds and acts in one step, as a live component may draw itself again in between.</summary>
    protected static Task PressAsync<T>(IRenderedComponent<T> component, string label)
        where T : IComponent => component.InvokeAsync(() => FindButton(component, label).ClickAsync(new()));

    protected static Task TypeAsync<T>(IRenderedComponent<T> component, string label, string value)
        where T : IComponent =>
        component.InvokeAsync(() => FindField(component, label).ChangeAsync(new() { Value = value }));

    protected static Task SubmitAsync<T>(IRenderedComponent<T> component, int form = 0)
        where T : IComponent => component.InvokeAsync(() => component.FindAll("form")[form].SubmitAsync());

    private static string CollapsedText(IElement element)
    {
        var words = element.TextContent.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        return string.Join(' ', words);
    }

    private static IElement FindButton<T>(IRenderedComponent<T> component, string label)
        where T : IComponent
    {
        var buttons = component.FindAll("button");
        return buttons.First(button => (button.GetAttribute("aria-label") ?? button.TextContent.Trim()) == label);
    }

    private static IElement FindField<T>(IRenderedComponent<T> component, string label)
        where T : IComponent
    {
        var visibleLabel = component.FindAll("label").FirstOrDefault(found => found.TextContent == label);
        var selector = visibleLabel is null ? $"[aria-label='{label}']" : $"#{visibleLabel.GetAttribute("for")}";
        return component.Find(selector);
    }

    private BunitContext Create()
    {
        var created = new BunitContext();
        created.JSInterop.Mode = JSRuntimeMode.Loose;
        created.Services.AddFallbackServiceProvider(Server.Get<IServiceProvider>());
        created.SetRendererInfo(new RendererInfo("Server", isInteractive: true));
        return created;
    }
}
