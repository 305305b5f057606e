namespace BusyBirdNet.Sources.Twtxt;

/// <summary>Reads a robots.txt, as RFC 9309 defines it.</summary>
internal static class RobotsRules
{
    private const string AnyAgent = "*";

    /// <param name="agent">The crawler's name, without a version.</param>
    /// <param name="path">The path and query of an address, as they are sent.</param>
    public static bool Allows(string robotsTxt, string agent, string path)
    {
        var groups = Parse(robotsTxt);
        var ownGroups = groups.FindAll(group => group.Agents.Contains(agent));
        var applicable = ownGroups.Count > 0 ? ownGroups : groups.FindAll(group => group.Agents.Contains(AnyAgent));

        // The longest rule decides, and of two as long the one that allows.
        var unescapedPath = Uri.UnescapeDataString(path);
        var decisive = applicable
            .SelectMany(group => group.Rules)
            .Where(rule => rule.Pattern.Length > 0 && Matches(rule.Pattern, unescapedPath))
            .OrderBy(rule => rule.Pattern.Length)
            .ThenBy(rule => rule.Allows)
            .LastOrDefault();
        return decisive is null || decisive.Allows;
    }

    private static List<Group> Parse(string text)
    {
        var groups = new List<Group>();
        foreach (var line in text.Split('\r', '\n'))
        {
            var withoutComment = line.Split('#')[0];
            if (withoutComment.Split(':', 2, StringSplitOptions.TrimEntries) is not [var key, var value])
            {
                continue;
            }

            var name = key.ToLowerInvariant();
            if (name == "user-agent")
            {
                // Agents that are named one after another share the rules that follow.
                if (groups is [] or [.., { Rules.Count: > 0 }])
                {
                    groups.Add(new Group(new HashSet<string>(StringComparer.OrdinalIgnoreCase), []));
                }

                groups[^1].Agents.Add(value.Split('/', ' ')[0]);
            }
            else if (name is "allow" or "disallow" && groups.Count > 0)
            {
                groups[^1].Rules.Add(new Rule(value, Allows: name == "allow"));
            }
        }

        return groups;
    }

    /// <summary>A pattern matches the start of a path. A * stands for any text, and a last $ for the end.</summary>
    private static bool Matches(string pattern, string path)
    {
        var wholePattern = pattern.EndsWith('$') ? pattern[..^1] : pattern + "*";
        var parts = Array.ConvertAll(wholePattern.Split('*'), Uri.UnescapeDataString);
        if (parts.Length == 1)
        {
            return path == parts[0];
        }

        if (!path.StartsWith(parts[0], StringComparison.Ordinal))
        {
            return false;
        }

        var rest = path.AsSpan(parts[0].Length);
        foreach (var part in parts[1..^1])
        {
            var index = rest.IndexOf(part, StringComparison.Ordinal);
            if (index < 0)
            {
                return false;
            }

            rest = rest[(index + part.Length)..];
        }

        return rest.EndsWith(parts[^1], StringComparison.Ordinal);
    }

    private sealed record Group(HashSet<string> Agents, List<Rule> Rules);

    private sealed record Rule(string Pattern, bool Allows);
}
