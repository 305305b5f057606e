using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Configuration;

internal enum WebhookFormat
{
    /// <summary>Up to twenty whole statuses a call.</summary>
    Json,

    /// <summary>One line a call, with the headers that ntfy reads.</summary>
    Text,
}

/// <summary>Where a timeline's arrivals are sent. The address is a secret as much as the token is.</summary>
internal sealed record WebhookSettings : IChecked
{
    public string Url { get; init; } = "";

    public int MinLevel { get; init; } = 1;

    public WebhookFormat Format { get; init; }

    /// <summary>Sent as Bearer.</summary>
    public string? Token { get; init; }

    public string Site() =>
        WebAddress.Parse(Url)?.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped) ?? "";

    public override string ToString() => Site();

    public IEnumerable<SettingFault> Check()
    {
        if (WebAddress.Parse(Url) is not { UserInfo: "" })
        {
            yield return new(nameof(Url), "it must be an http or https address without a login in it");
        }

        if (Token.AsSpan().ContainsAnyExceptInRange('!', '~'))
        {
            yield return new(nameof(Token), "it must be printable ASCII without spaces");
        }
    }
}
