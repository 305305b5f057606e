using System.CommandLine;
using System.Text.Json;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Cli;

/// <summary>A verb's help, aliases and options on the command line, made from what the networks declare.</summary>
internal static class VerbSyntax
{
    private static IEnumerable<SourceKind> Networks => SourceTypes.All.Where(kind => kind.Abilities is not null);

    public static string Describe(Verb verb) =>
        verb switch
        {
            Verb.Post => "Posts to one or several accounts.",
            Verb.Reply => "Answers a status, with its visibility and warning.",
            Verb.Quote => "Posts with a quote of a status, or a link to it where the network has no quotes.",
            Verb.Edit => "Changes a post of your own; what is not given stays.",
            Verb.Delete => "Deletes a post of your own, there and here.",
            Verb.Register => "Announces your twtxt file to a registry.",
            Verb.Unrepost => "Takes a repost back.",
            Verb.Unlike => "Takes a like back.",
            Verb.Unpin => "Takes a pin back.",
            _ when verb.ConcernsAuthor() => $"{verb}s the author of a status on its network.",
            _ => $"{verb}s a status on its network.",
        };

    /// <summary>The networks' own words for a verb, such as <c>boost</c> for <c>repost</c>.</summary>
    public static IEnumerable<string> AliasesOf(Verb verb)
    {
        var labels = verb switch
        {
            Verb.Like or Verb.Unlike => Networks.Select(kind => kind.Abilities!.LikeLabel),
            Verb.Repost or Verb.Unrepost => Networks.Select(kind => kind.Abilities!.RepostLabel),
            _ => [],
        };
        var prefix = verb is Verb.Unlike or Verb.Unrepost ? "un" : "";
        return labels.Select(label => prefix + label.ToLowerInvariant()).Distinct().Except([verb.Name()]);
    }

    /// <summary>The options for the fields that a verb takes, by their key in the request.</summary>
    public static Dictionary<string, Option<string?>> CreateFieldOptions(Verb verb)
    {
        var options = new Dictionary<string, Option<string?>>();
        if (verb == Verb.Pin)
        {
            var colors = string.Join('|', Pins.Colors.Select(Pins.Name));
            Add("color", colors, "[default: that of the status's own pin]");
        }
        else if (verb.Writes())
        {
            var visibilities = string.Join('|', Enum.GetNames<Visibility>()).ToLowerInvariant();
            Add("visibility", visibilities, "[default: that of what is answered, else the account's]");
            Add("warning", "TEXT", "A content warning; empty drops that of what is answered");
            foreach (var field in Abilities.AllFields)
            {
                Add(field.Name, HelpNameOf(field), Describe(field));
            }
        }

        return options;

        void Add(string key, string helpName, string description)
        {
            var name = $"--{JsonNamingPolicy.KebabCaseLower.ConvertName(key)}";
            options.Add(key, new Option<string?>(name) { Description = description, HelpName = helpName });
        }
    }

    private static string HelpNameOf(DraftField field) =>
        field.Choices.Count > 0 ? string.Join('|', field.Choices) : field.Kind.ToString().ToUpperInvariant();

    private static string Describe(DraftField field)
    {
        var networks = Networks.Where(kind => kind.Abilities!.Fields.Contains(field)).Select(kind => kind.Name);
        return $"{field.Label} ({string.Join(", ", networks)}). {field.Hint}".TrimEnd(' ', '.');
    }
}
