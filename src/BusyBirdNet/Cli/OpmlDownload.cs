using System.CommandLine;
using BusyBirdNet.Client;
using BusyBirdNet.Exchange;

namespace BusyBirdNet.Cli;

/// <summary>The part of <c>export --opml</c> that asks for secrets, and says which were left out.</summary>
internal static class OpmlDownload
{
    public static Option<bool> SecretsOption { get; } =
        new("--secrets") { Description = "With --opml, keeps the keys in addresses and the passwords of feeds" };

    /// <param name="route">It already has a query.</param>
    public static async Task CopyAsync(
        ServerClient server,
        string route,
        ParseResult parsed,
        Stream output,
        CancellationToken cancellation
    )
    {
        var withSecrets = parsed.GetValue(SecretsOption);
        using var opml = new MemoryStream();
        await server.CopyAsync(HttpMethod.Get, withSecrets ? $"{route}&secrets=1" : route, null, opml, cancellation);
        await output.WriteAsync(opml.ToArray(), cancellation);

        opml.Position = 0;
        var omissions = OpmlExport.ReadOmissions(opml).ToList();
        omissions.ForEach(Console.Error.WriteLine);
        if (omissions.Count > 0 && !withSecrets)
        {
            await Console.Error.WriteLineAsync(
                "Add --secrets to keep the keys in addresses and the passwords of feeds."
            );
        }
    }
}
