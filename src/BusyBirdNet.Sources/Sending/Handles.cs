using System.Text.RegularExpressions;

namespace BusyBirdNet.Sources.Sending;

/// <summary>Users' names as a post's text has them: "user" or "user@server", after an @.</summary>
internal static partial class Handles
{
    private const string NotInWordOrAddress = @"(?<![\w/@=])";
    private const string MentionedUser = @"@\w+([.-]+\w+)*";
    private const string MentionedServer = @"@\w+([.:-]+\w+)*";

    public static bool IsValid(string handle) => ValidHandle().IsMatch(handle);

    public static IEnumerable<string> MentionedIn(string text) =>
        Mention().Matches(text).Select(mention => mention.Value[1..]);

    [GeneratedRegex(@"^\w[\w.-]{0,99}(@[\w.:-]{1,200})?\z")]
    private static partial Regex ValidHandle();

    [GeneratedRegex($"{NotInWordOrAddress}{MentionedUser}({MentionedServer})?", RegexOptions.ExplicitCapture)]
    private static partial Regex Mention();
}
