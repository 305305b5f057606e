using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.RegularExpressions;

namespace BusyBirdNet.Cli;

/// <summary>Finds a mistyped option, which the parser would take for an id, a name or a text.</summary>
internal static partial class UnknownOptions
{
    private const string EndOfOptions = "--";

    /// <summary>The first one's name, without any value as that may be a secret. Null if there is none.</summary>
    public static string? Find(string[] args, ParseResult parsed)
    {
        var arguments = ListArguments(parsed.CommandResult).ToHashSet();
        var values = parsed
            .Tokens.Where(token => token.Type == TokenType.Argument)
            .Select(token => token.Value)
            .ToHashSet();
        foreach (var arg in args.TakeWhile(arg => arg != EndOfOptions))
        {
            // An option's own value may start with one dash, as the query -tag:ad does.
            var suspects = arg.StartsWith("--", StringComparison.Ordinal) ? values : arguments;
            if (suspects.Contains(arg) && OptionName().Match(arg) is { Success: true } name)
            {
                return name.Value;
            }
        }

        return null;
    }

    private static IEnumerable<string> ListArguments(CommandResult command)
    {
        var own = command.Children.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens);
        var ofParent = command.Parent is CommandResult parent ? ListArguments(parent) : [];
        return own.Select(token => token.Value).Concat(ofParent);
    }

    // A word that starts with two dashes, or with a dash and a letter, alone or before an equals sign. So -, -5 and
    // "-ish, they say" are not options.
    [GeneratedRegex(@"^-[-A-Za-z][^\s=]*(?==|$)")]
    private static partial Regex OptionName();
}
