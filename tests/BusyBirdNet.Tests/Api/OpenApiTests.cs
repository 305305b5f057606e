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
        var documented = (await Api.GetAsync("openapi.json"))
            .Json.Field("paths")
            .EnumerateObject()
            .SelectMany(path =>
                path.Value.EnumerateObject().Select(method => $"{method.Name.ToUpperInvariant()} {path.Name}")
            );
        var served = Server
            .Get<EndpointDataSource>()
            .Endpoints.OfType<RouteEndpoint>()
            .Where(endpoint =>
                endpoint.Metadata.GetMetadata<StaticAssetDescriptor>() is null
                && endpoint.Metadata.GetMetadata<ComponentTypeMetadata>() is null
            )
            .SelectMany(endpoint =>
                (endpoint.Metadata.GetMetadata<IHttpMethodMetadata>()?.HttpMethods ?? ["POST"])
                    .Where(method => method != "HEAD")
                    .Select(method => $"{method} /{endpoint.RoutePattern.RawText!.Trim('/')}")
            )
            .Where(route => !NotForScripts().IsMatch(route))
            .SelectMany(route =>
                ((string[])["json", "html"]).Select(format =>
                    route.Replace("{format}", format, StringComparison.Ordinal)
                )
            );
        Assert.Equal(served.Distinct().Order(StringComparer.Ordinal), documented.Order(StringComparer.Ordinal));
    }

    [Fact]
    public async Task Its_timeline_has_the_keys_that_a_real_one_has() =>
        Assert.Equal(
            (await Api.GetAsync("api/timelines/home")).Json.EnumerateObject().Select(key => key.Name).Order(),
            (await Api.GetAsync("openapi.json"))
                .Json.Field("components")
                .Field("schemas")
                .Field("Timeline")
                .Field("properties")
                .EnumerateObject()
                .Select(key => key.Name)
                .Order()
        );

    [Fact]
    public async Task Its_send_has_every_key_that_a_request_or_a_network_declares() =>
        Assert.Equal(
            typeof(SendRequest)
                .GetProperties()
                .Select(key => JsonNamingPolicy.CamelCase.ConvertName(key.Name))
                .Concat(Abilities.AllFields.Select(field => field.Name))
                .Order(),
            (await Api.GetAsync("openapi.json"))
                .Json.Field("components")
                .Field("schemas")
                .Field("Send")
                .Field("properties")
                .EnumerateObject()
                .Select(key => key.Name)
                .Order()
        );

    // The hub's transport is SignalR's own; its negotiation stands for it.
    [GeneratedRegex(@" /(ui/|_blazor|_framework/|login$|logout$|custom\.css$|hub$)")]
    private static partial Regex NotForScripts();
}
