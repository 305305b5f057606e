using System.CommandLine;
using System.Text;
using BusyBirdNet.Access;
using BusyBirdNet.Core;

namespace BusyBirdNet.Cli;

internal static class PasswordCommand
{
    public static Command Create()
    {
        var remove = new Option<bool>("--remove") { Description = "Have no password, which works on loopback only" };
        var command = new Command(
            "password",
            "Sets the owner password, asking for it or reading a line of standard input. Every browser is logged out."
        )
        {
            remove,
        };
        command.SetAction(parsed =>
        {
            using var file = new AccessFile(DataOption.Folder(parsed));
            new OwnerPassword(file).Set(parsed.GetValue(remove) ? null : Ask());
            Console.WriteLine(
                $"The password for {DataOption.Folder(parsed)} is {(parsed.GetValue(remove) ? "removed" : "set")}."
            );
        });
        return command;
    }

    // Never an argument, which other users and the shell's history could read.
    private static string Ask()
    {
        if (Console.IsInputRedirected)
        {
            using var input = new StreamReader(Console.OpenStandardInput());
            return input.ReadLine() ?? "";
        }

        var password = ReadUnseen("New password: ");
        return password == ReadUnseen("The same again: ")
            ? password
            : throw new RefusedException("The two differ, so nothing was changed.");
    }

    private static string ReadUnseen(string prompt)
    {
        Console.Error.Write(prompt);
        var typed = new StringBuilder();
        while (Console.ReadKey(intercept: true) is { Key: not ConsoleKey.Enter } key)
        {
            _ =
                key.Key == ConsoleKey.Backspace ? typed.Remove(Math.Max(typed.Length - 1, 0), Math.Min(typed.Length, 1))
                : char.IsControl(key.KeyChar) ? typed
                : typed.Append(key.KeyChar);
        }

        Console.Error.WriteLine();
        return typed.ToString();
    }
}
