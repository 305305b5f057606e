using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Twtxt;

/// <summary>The <c>Twtxt</c> section: the owner's own file.</summary>
public sealed record TwtxtSettings : IChecked
{
    /// <summary>Empty turns it off.</summary>
    public string Nick { get; init; } = "";

    /// <summary>Where others find the file. The hashes that replies name are made from it.</summary>
    public string Url { get; init; } = "";

    public string Description { get; init; } = "";

    public string Avatar { get; init; } = "";

    public IEnumerable<SettingFault> Check()
    {
        (string Key, bool Bad, string Problem)[] rules =
        [
            (
                nameof(Nick),
                Nick.Length > 0 ? !RegisteredUsers.IsNick(Nick) : (Url + Description + Avatar).Length > 0,
                "it must be 1 to 64 letters, digits, dots, dashes or underscores"
            ),
            (
                nameof(Url),
                Url.Length > 0 && WebAddress.Parse(Url) is not { UserInfo: "", Query: "", Fragment: "" },
                "it must be an address such as https://example.org/twtxt.txt"
            ),
            (nameof(Description), Description.Any(char.IsControl), "it must be one line"),
            (
                nameof(Avatar),
                Avatar.Length > 0 && WebAddress.Parse(Avatar) is null,
                "it must be the address of a picture"
            ),
        ];
        return rules.Where(rule => rule.Bad).Select(rule => new SettingFault(rule.Key, rule.Problem));
    }
}
