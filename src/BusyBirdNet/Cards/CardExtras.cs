using System.Globalization;
using System.Text.Json;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Cards;

/// <summary>What networks add to a post: whom it is for, what it answers, a poll, a link's card and a place.</summary>
internal static class CardExtras
{
    private const int MostOptions = 20;

    public static void AddAddressees(this HtmlBuilder html, JsonElement status)
    {
        var own = status.Field("busybird");
        var (address, name, subject) = (
            WebAddress.Parse(own.Text("reply_permalink")),
            status.Text("in_reply_to_screen_name"),
            own.Field("original").Text("subject")
        );
        if (
            own.Text("visibility") == "direct"
            && own.Field("original").Text("id") is not null
            && own.Field("original").Text("notification") is null
        )
        {
            html.AddTrusted("<p class=\"bb-direct\">Direct message</p>");
        }

        if (address is not null || subject is not null || status.Text("in_reply_to_status_id") is not null)
        {
            var label = name is not null ? $"Reply to @{Excerpt.Line(name, 60)}" : "A reply";
            html.AddTrusted("<p class=\"bb-reply\">")
                .AddLink(address, subject is null ? label : $"{label} in thread #{Excerpt.Line(subject, 24)}")
                .AddTrusted("</p>");
        }
    }

    public static HtmlBuilder AddPoll(this HtmlBuilder html, JsonElement status)
    {
        var poll = status.Field("busybird").Field("poll");
        if (
            poll.Items("options")
                .Take(MostOptions)
                .Select(option => (Title: option.Text("title") ?? "", Votes: option.Field("votes").WholeNumber()))
                .ToList()
            is not [_, ..] options
        )
        {
            return html;
        }

        // Where each may choose several, a share is of the voters rather than of the votes.
        var total = poll.Field("voters").WholeNumber() ?? options.Sum(option => (long)(option.Votes ?? 0));
        html.AddTrusted("<div class=\"bb-poll\"><ul>");
        foreach (var (title, votes) in options)
        {
            var share =
                total > 0 && votes is not null
                    ? Math.Clamp((int)Math.Round(100.0 * votes.Value / total), 0, 100)
                    : (int?)null;
            html.Add($"<li style=\"--share:{share ?? 0}%\"><bdi>")
                .AddTextWithEmojis(title, status)
                .Add($"</bdi> <span>{(share is null ? "" : $"{share}%")}</span></li>");
        }

        return html.Add(
            $"</ul><p>{total} {(total == 1 ? "person" : "people")} voted · {(poll.Field("expired").ValueKind == JsonValueKind.True ? "closed" : "open when last read")}</p></div>"
        );
    }

    public static HtmlBuilder AddLinkCard(this HtmlBuilder html, JsonElement status, bool withPicture)
    {
        var card = status.Field("busybird").Field("card");
        if (WebAddress.Parse(card.Text("url")) is not { } address)
        {
            return html;
        }

        html.AddTrusted("<div class=\"bb-link-card\">").OpenLink(address);
        if (withPicture && WebAddress.Parse(card.Text("image")) is { } image)
        {
            html.Add($"<img src=\"{image.OriginalString}\" alt=\"\" loading=\"lazy\" referrerpolicy=\"no-referrer\">");
        }

        html.Add(
            $"<span><bdi class=\"bb-link-title\">{Excerpt.Line(card.Text("title") ?? address.OriginalString, 200)}</bdi> "
        );
        if (card.Text("description") is { } description)
        {
            html.Add($"<bdi class=\"bb-link-words\">{Excerpt.Line(description, 300)}</bdi> ");
        }

        return html.Add($"<small>{address.Host}</small></span></a></div>");
    }

    public static void AddPlace(this HtmlBuilder html, JsonElement status)
    {
        var point = status
            .Field("coordinates")
            .Items("coordinates")
            .Select(degrees =>
                double.TryParse(degrees.Text(), CultureInfo.InvariantCulture, out var value) ? value : double.NaN
            )
            .ToList();
        var (map, figures) = point is [>= -180 and <= 180 and var east, >= -90 and <= 90 and var north, ..]
            ? (
                new Uri(
                    FormattableString.Invariant(
                        $"https://www.openstreetmap.org/?mlat={north:0.#####}&mlon={east:0.#####}"
                    )
                ),
                FormattableString.Invariant($"{north:0.###}, {east:0.###}")
            )
            : (null, null);
        if ((status.Field("place").Text("full_name") ?? figures) is { } name)
        {
            html.AddTrusted("<p class=\"bb-place\">At <bdi>")
                .AddLink(map, Excerpt.Line(name, 120))
                .AddTrusted("</bdi></p>");
        }
    }
}
