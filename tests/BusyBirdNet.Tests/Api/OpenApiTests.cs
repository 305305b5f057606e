using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Sending;
using Microsoft.AspNetCore.Components.Endpoints;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.StaticAssets;

namespace BusyBirdNet.Tests.Api;

/// <summary>The document is written by hand, as the routes read their own input; these keep it true.</summary>
public sealed partial class OpenApiTests : ServerTest
{
    [Fact]
    public async Task The_document_has_every_route_that_is_not_the_dashboards_and_no_other()
    {
        await Server.RestartAsync(
            """  "Registry": { "Timeline": "home" }, "Twtxt": { "Nick": "me", "Url": "https://example.org/twtxt.txt" }"""
        );
        var document = await Api.GetAsync("openapi.json");

        var documented = document.Json.Field("paths").EnumerateObject().SelectMany(RoutesOf);
        var served = Server
            .Get<EndpointDataSource>()
            .Endpoints.OfType<RouteEndpoint>()
            .Where(endpoint => !IsPageOrAsset(endpoint))
            .SelectMany(RoutesOf)
            .Where(route => !NotForScripts().IsMatch(route) && !ForApps().IsMatch(route))
            .SelectMany(InEachFormat);
        Assert.Equal(served.Distinct().Order(StringComparer.Ordinal), documented.Order(StringComparer.Ordinal));
    }

    [Fact]
    public async Task Its_timeline_has_the_keys_that_a_real_one_has()
    {
        var timeline = await Api.GetAsync("api/timelines/home");

        Assert.Equal(KeysOf(timeline.Json), await SchemaKeysAsync("Timeline"));
    }

    [Fact]
    public async Task Its_send_has_every_key_that_a_request_or_a_network_declares()
    {
        var requestKeys = typeof(SendRequest)
            .GetProperties()
            .Select(key => JsonNamingPolicy.CamelCase.ConvertName(key.Name));
        var networkKeys = Abilities.AllFields.Select(field => field.Name);

        Assert.Equal(requestKeys.Concat(networkKeys).Order(), await SchemaKeysAsync("Send"));
    }

    private static bool IsPageOrAsset(RouteEndpoint endpoint) =>
        endpoint.Metadata.GetMetadata<StaticAssetDescriptor>() is not null
        || endpoint.Metadata.GetMetadata<ComponentTypeMetadata>() is not null;

    private static IEnumerable<string> RoutesOf(JsonProperty path) =>
        path.Value.EnumerateObject().Select(method => $"{method.Name.ToUpperInvariant()} {path.Name}");

    private static IEnumerable<string> RoutesOf(RouteEndpoint endpoint)
    {
        var methods = endpoint.Metadata.GetMetadata<IHttpMethodMetadata>()?.HttpMethods ?? ["POST"];
        var path = endpoint.RoutePattern.RawText!.Trim('/');
        return methods.Where(method => method != "HEAD").Select(method => $"{method} /{path}");
    }

    private static IEnumerable<string> InEachFormat(string route)
    {
        string[] formats = ["json", "html"];
        return formats.Select(format => route.Replace("{format}", format, StringComparison.Ordinal));
    }

    private static IEnumerable<string> KeysOf(JsonElement json) =>
        json.EnumerateObject().Select(key => key.Name).Order();

    private async Task<IEnumerable<string>> SchemaKeysAsync(string schema)
    {
        var document = await Api.GetAsync("openapi.json");
        return KeysOf(document.Json.Field("components").Field("schemas").Field(schema).Field("properties"));
    }

    // The hub's transport is SignalR's own; its negotiation stands for it.
    [GeneratedRegex(@" /(ui/|pictures/|_blazor|_framework/|login$|logout$|accounts/return$|custom\.css$|hub$)")]
    private static partial Regex NotForScripts();

    // The Google Reader API is a protocol of its own, which the document only points to.
    [GeneratedRegex(@" /(api/greader\.php|accounts/ClientLogin$|reader/api/0/)")]
    private static partial Regex ForApps();
}
