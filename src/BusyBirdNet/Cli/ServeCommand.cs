using System.CommandLine;
using System.CommandLine.Help;
using BusyBirdNet.Configuration;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Hosting;

namespace BusyBirdNet.Cli;

internal static class ServeCommand
{
    public static Command Create()
    {
        var file = new Argument<string?>("CONFIG_FILE")
        {
            Description = "Settings to read instead of config.json in the data folder",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var host = new Option<string?>("--host", "-o")
        {
            Description = "The address to listen on [default: 127.0.0.1]",
            HelpName = "ADDRESS",
        };
        var port = new Option<string?>("--port", "-p")
        {
            Description = "The port to listen on; 0 takes a free one [default: 5000]",
            HelpName = "PORT",
        };
        var demo = new Option<bool>("--demo")
        {
            Description = "Try it offline, with sample feeds and a throwaway data folder",
        };
        file.Validators.Add(result =>
        {
            if (result.GetValueOrDefault<string?>() is ['-', ..] flag)
            {
                result.AddError($"Unknown option {Excerpt.Quote(flag)}");
            }
        });

        // Not a RootCommand, which would take its name from the assembly.
        var command = new Command(
            "busybird",
            "Gathers feeds and posted statuses into timelines, and serves them to browsers and scripts."
        )
        {
            file,
            host,
            port,
            DataOption.Option,
            demo,
            new HelpOption(),
            new VersionOption(),
        };
        command.SetAction(
            (parsed, _) =>
                ServeAsync(
                    new StartOptions
                    {
                        ConfigFile = parsed.GetValue(file),
                        Host = parsed.GetValue(host),
                        Port = parsed.GetValue(port),
                        DataFolder = parsed.GetValue(DataOption.Option),
                        Demo = parsed.GetValue(demo),
                        Environment = StartOptions.ProcessEnvironment(),
                    }
                )
        );
        return command;
    }

    private static async Task ServeAsync(StartOptions options)
    {
        if (options is { Demo: true, DataFolder: not null })
        {
            throw new RefusedException("--demo uses a throwaway data folder, so it cannot be combined with --data.");
        }

        var throwaway = options.Demo ? Directory.CreateTempSubdirectory("busybird-demo-") : null;
        try
        {
            var configuration = ServerConfiguration.Load(
                options with
                {
                    DataFolder = throwaway?.FullName ?? options.DataFolder,
                }
            );
            await using var server = await Server.StartAsync(configuration);
            Console.WriteLine($"BusyBirdNet is listening on {server.Address}");
            Console.WriteLine(
                options.Demo
                    ? "This is a demo: its data goes when it stops. Ctrl+C stops it."
                    : $"Its data is in {configuration.DataFolder}. Ctrl+C stops it."
            );
            await server.WaitForShutdownAsync();
        }
        catch (OperationCanceledException)
        {
            // It was told to stop while it was starting.
        }
        finally
        {
            throwaway?.Delete(recursive: true);
        }
    }
}
