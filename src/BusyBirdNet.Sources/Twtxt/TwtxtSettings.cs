using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Twtxt;

/// <summary>The <c>Twtxt</c> section: the owner's own file.</summary>
public sealed record TwtxtSettings : IChecked
{
    /// <summary>An empty nick turns the file off.</summary>
    public string Nick { get; init; } = "";

    /// <summary>Where others find the file. The hashes that replies name are made from it.</summary>
    public string Url { get; init; } = "";

    public string Description { get; init; } = "";

    public string Avatar { get; init; } = "";

    public IEnumerable<SettingFault> Check()
    {
        var isInUse = (Nick + Url + Description + Avatar).Length > 0;
        if (isInUse && !RegisteredUsers.IsNick(Nick))
        {
            yield return new SettingFault(
                nameof(Nick),
                "it must be 1 to 64 letters, digits, dots, dashes or underscores"
            );
        }

        if (Url.Length > 0 && WebAddress.Parse(Url) is not { UserInfo: "", Query: "", Fragment: "" })
        {
            yield return new SettingFault(nameof(Url), "it must be an address such as https://example.org/twtxt.txt");
        }

        if (Description.Any(char.IsControl))
        {
            yield return new SettingFault(nameof(Description), "it must be one line");
        }

        if (Avatar.Length > 0 && WebAddress.Parse(Avatar) is null)
        {
            yield return new SettingFault(nameof(Avatar), "it must be the address of a picture");
        }
    }
}
