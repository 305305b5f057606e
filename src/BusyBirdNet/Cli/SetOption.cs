using System.CommandLine;
using BusyBirdNet.Core;

namespace BusyBirdNet.Cli;

/// <summary>The <c>--set KEY=VALUE</c> option of <c>timeline add</c> and <c>source add</c>.</summary>
internal static class SetOption
{
    public static Option<string[]> Option { get; } =
        new("--set")
        {
            Description = "Any other setting, as in the configuration; may be repeated",
            HelpName = "KEY=VALUE",
        };

    /// <summary>Adds the option's pairs to the settings, replacing any of the same key.</summary>
    public static void ApplyTo(Dictionary<string, string> settings, ParseResult parsed)
    {
        foreach (var pair in parsed.GetValue(Option) ?? [])
        {
            if (pair.Split('=', 2) is not [var key, var value])
            {
                throw new RefusedException("--set takes KEY=VALUE, as in --set Threshold=1.");
            }

            settings[key] = value;
        }
    }
}
