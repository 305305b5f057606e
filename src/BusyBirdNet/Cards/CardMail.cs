using System.Text.Json;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Cards;

/// <summary>What a card shows of a newsletter.</summary>
internal static class CardMail
{
    /// <summary>The name of a message's sender, which says more than the address; null for any other status.</summary>
    public static string? SenderOf(JsonElement status)
    {
        var isMail = status.Field("busybird").Field("source").Text("type") == "mail";
        return isMail ? status.Field("user").Text("name") : null;
    }

    /// <summary>It is a plain link, so only the reader's click sends anything.</summary>
    public static void AddUnsubscribeLink(this HtmlBuilder html, JsonElement status)
    {
        var address = status.Field("busybird").Text("unsubscribe_url") ?? "";
        var isMail = address.StartsWith("mailto:", StringComparison.OrdinalIgnoreCase);
        if (!isMail && WebAddress.Parse(address) is null)
        {
            return;
        }

        var label = isMail ? "Unsubscribe by mail" : "Unsubscribe";
        html.AddTrusted("<p class=\"bb-remark\">").OpenLink(address).Add($"{label}</a></p>");
    }
}
