using System.CommandLine;
using System.Text;
using BusyBirdNet.Access;
using BusyBirdNet.Core;

namespace BusyBirdNet.Cli;

/// <summary><c>password</c>: sets or removes the owner's password in the data folder.</summary>
internal static class PasswordCommand
{
    private static readonly Option<bool> RemoveOption = new("--remove")
    {
        Description = "Have no password, which works on loopback only",
    };

    public static Command Create()
    {
        var command = new Command(
            "password",
            "Sets the owner password, asking for it or reading a line of standard input. Every browser is logged out."
        )
        {
            RemoveOption,
        };
        command.SetAction(Run);
        return command;
    }

    private static void Run(ParseResult parsed)
    {
        var folder = DataOption.Folder(parsed);
        var remove = parsed.GetValue(RemoveOption);
        using var file = new AccessFile(folder);
        new OwnerPassword(file).Set(remove ? null : ReadNewPassword());

        var outcome = remove ? "removed" : "set";
        Console.WriteLine($"The password for {folder} is {outcome}.");
    }

    // The password is never an argument, which other users could read and the shell's history would keep.
    private static string ReadNewPassword()
    {
        if (Console.IsInputRedirected)
        {
            using var input = new StreamReader(Console.OpenStandardInput());
            return input.ReadLine() ?? "";
        }

        var password = ReadWithoutEcho("New password: ");
        var repeated = ReadWithoutEcho("The same again: ");
        if (password != repeated)
        {
            throw new RefusedException("The two differ, so nothing was changed.");
        }

        return password;
    }

    private static string ReadWithoutEcho(string prompt)
    {
        Console.Error.Write(prompt);
        var typed = new StringBuilder();
        while (true)
        {
            var key = Console.ReadKey(intercept: true);
            if (key.Key == ConsoleKey.Enter)
            {
                Console.Error.WriteLine();
                return typed.ToString();
            }

            if (key.Key == ConsoleKey.Backspace)
            {
                typed.Length = Math.Max(typed.Length - 1, 0);
            }
            else if (!char.IsControl(key.KeyChar))
            {
                typed.Append(key.KeyChar);
            }
        }
    }
}
