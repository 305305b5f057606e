using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;
using BusyBirdNet.Configuration;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Exchange;
using BusyBirdNet.Hosting;

namespace BusyBirdNet.Cli;

/// <summary><c>busybird</c> without a subcommand: runs the server.</summary>
internal static class ServeCommand
{
    private static readonly Argument<string?> ConfigFileArgument = new("CONFIG_FILE")
    {
        Description = "Settings to read instead of config.json in the data folder",
        Arity = ArgumentArity.ZeroOrOne,
        Validators = { RejectUnknownOption },
    };

    private static readonly Option<string?> HostOption = new("--host", "-o")
    {
        Description = "The address to listen on [default: 127.0.0.1]",
        HelpName = "ADDRESS",
    };

    private static readonly Option<string?> PortOption = new("--port", "-p")
    {
        Description = "The port to listen on; 0 takes a free one [default: 5000]",
        HelpName = "PORT",
    };

    private static readonly Option<bool> DemoOption = new("--demo")
    {
        Description = "Try it offline, with sample feeds and a throwaway data folder",
    };

    public static Command Create()
    {
        // This is not a RootCommand, which would take its name from the assembly.
        var command = new Command(
            "busybird",
            "Gathers feeds and posted statuses into timelines, and serves them to browsers and scripts."
        )
        {
            ConfigFileArgument,
            HostOption,
            PortOption,
            DataOption.Option,
            DemoOption,
            new HelpOption(),
            new VersionOption(),
        };
        command.SetAction(RunAsync);
        return command;
    }

    // The parser would take a mistyped option for the name of the file.
    private static void RejectUnknownOption(ArgumentResult result)
    {
        var value = result.GetValueOrDefault<string?>();
        if (value is not null && value.StartsWith('-'))
        {
            result.AddError($"Unknown option {Excerpt.Quote(value)}");
        }
    }

    private static async Task RunAsync(ParseResult parsed)
    {
        var options = new StartOptions
        {
            ConfigFile = parsed.GetValue(ConfigFileArgument),
            Host = parsed.GetValue(HostOption),
            Port = parsed.GetValue(PortOption),
            DataFolder = parsed.GetValue(DataOption.Option),
            Demo = parsed.GetValue(DemoOption),
            Environment = StartOptions.ProcessEnvironment(),
        };
        if (options.Demo && options.DataFolder is not null)
        {
            throw new RefusedException("--demo uses a throwaway data folder, so it cannot be combined with --data.");
        }

        var demoFolder = options.Demo ? Directory.CreateTempSubdirectory("busybird-demo-") : null;
        try
        {
            await ServeAsync(options with { DataFolder = demoFolder?.FullName ?? options.DataFolder });
        }
        catch (OperationCanceledException)
        {
            // The server was told to stop while it was starting.
        }
        finally
        {
            demoFolder?.Delete(recursive: true);
        }
    }

    private static async Task ServeAsync(StartOptions options)
    {
        var configuration = ServerConfiguration.Load(options);
        await using var server = await Server.StartAsync(configuration);
        Console.WriteLine($"BusyBirdNet is listening on {server.Address}");
        Console.WriteLine(
            options.Demo
                ? "This is a demo: its data goes when it stops. Ctrl+C stops it."
                : $"Its data is in {configuration.DataFolder}. Ctrl+C stops it."
        );
        PointOutPerlStore(server, configuration.DataFolder);
        await server.WaitForShutdownAsync();
    }

    // Both programs have ~/.busybird as their default folder, so this one would seem to have lost everything.
    private static void PointOutPerlStore(Server server, string dataFolder)
    {
        if (PerlStore.FindIn(dataFolder) is not { } path)
        {
            return;
        }

        var timelines = server.Services.GetRequiredService<TimelineCatalog>().All;
        var timeline = timelines.Count > 0 ? timelines[0].Name : "TIMELINE";
        Console.WriteLine(
            $"The Perl BusyBird's {PerlStore.FileName} is there too, and is left as it is. "
                + "If its timelines are not here yet, bring them in with:"
        );
        Console.WriteLine($"  busybird import {QuoteWord(timeline)} {QuoteWord(path)} --server {server.Address}");
    }

    private static string QuoteWord(string word) =>
        word.All(letter => char.IsLetterOrDigit(letter) || "/\\:._-".Contains(letter)) ? word : $"\"{word}\"";
}
