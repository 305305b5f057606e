using System.Globalization;
using System.Text.Json;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Text;

namespace BusyBirdNet.Cards;

/// <summary>
/// What networks add to a post: whom it is for, what it answers, a poll, a link's card, a place and tags.
/// </summary>
internal static class CardExtras
{
    private const int MaxPollOptions = 20;
    private const int MaxTags = 6;

    private const int MaxHandleLength = 60;
    private const int MaxSubjectLength = 24;
    private const int MaxLinkTitleLength = 200;
    private const int MaxLinkDescriptionLength = 300;
    private const int MaxPlaceLength = 120;
    private const int MaxTagLength = 40;

    /// <summary>Says if the status is a direct message or a reply.</summary>
    public static void AddAddressees(this HtmlBuilder html, JsonElement status)
    {
        var busybird = status.Field("busybird");
        var original = busybird.Field("original");
        var isDirectMessage =
            busybird.Text("visibility") == "direct"
            && original.Text("id") is not null
            && original.Text("notification") is null;
        if (isDirectMessage)
        {
            html.AddTrusted("<p class=\"bb-direct\">Direct message</p>");
        }

        var parent = WebAddress.Parse(busybird.Text("reply_permalink"));
        var subject = original.Text("subject");
        var isReply = parent is not null || subject is not null || status.Text("in_reply_to_status_id") is not null;
        if (isReply)
        {
            var label = DescribeReply(status.Text("in_reply_to_screen_name"), subject);
            html.AddTrusted("<p class=\"bb-reply\">").AddLink(parent, label).AddTrusted("</p>");
        }
    }

    public static void AddPoll(this HtmlBuilder html, JsonElement status)
    {
        var poll = status.Field("busybird").Field("poll");
        var options = poll.Items("options")
            .Take(MaxPollOptions)
            .Select(option => (Title: option.Text("title") ?? "", Votes: option.Field("votes").WholeNumber()))
            .ToList();
        if (options.Count == 0)
        {
            return;
        }

        // Where each voter may choose several options, a share is of the voters rather than of the votes.
        var total = poll.Field("voters").WholeNumber() ?? options.Sum(option => (long)(option.Votes ?? 0));
        html.AddTrusted("<div class=\"bb-poll\"><ul>");
        foreach (var (title, votes) in options)
        {
            var percent = ToPercent(votes, total);
            var percentLabel = percent is null ? "" : $"{percent}%";
            html.Add($"<li style=\"--share:{percent ?? 0}%\"><bdi>")
                .AddTextWithEmojis(title, status)
                .Add($"</bdi> <span>{percentLabel}</span></li>");
        }

        var people = total == 1 ? "person" : "people";
        var state = poll.Field("expired").ValueKind == JsonValueKind.True ? "closed" : "open when last read";
        html.Add($"</ul><p>{total} {people} voted · {state}</p></div>");
    }

    public static void AddLinkCard(this HtmlBuilder html, JsonElement status, bool withPicture)
    {
        var card = status.Field("busybird").Field("card");
        var address = WebAddress.Parse(card.Text("url"));
        if (address is null)
        {
            return;
        }

        html.AddTrusted("<div class=\"bb-link-card\">").OpenLink(address);
        if (withPicture && WebAddress.Parse(card.Text("image")) is { } image)
        {
            html.Add($"<img src=\"{image.OriginalString}\" alt=\"\"").CloseImage();
        }

        var title = Excerpt.Line(card.Text("title") ?? address.OriginalString, MaxLinkTitleLength);
        html.Add($"<span><bdi class=\"bb-link-title\">{title}</bdi> ");
        if (card.Text("description") is { } description)
        {
            html.Add($"<bdi class=\"bb-link-words\">{Excerpt.Line(description, MaxLinkDescriptionLength)}</bdi> ");
        }

        html.Add($"<small>{address.Host}</small></span></a></div>");
    }

    public static void AddPlace(this HtmlBuilder html, JsonElement status)
    {
        var name = status.Field("place").Text("full_name");
        Uri? map = null;
        if (ReadCoordinates(status) is (var latitude, var longitude))
        {
            var query = string.Create(
                CultureInfo.InvariantCulture,
                $"mlat={latitude:0.#####}&mlon={longitude:0.#####}"
            );
            map = new Uri($"https://www.openstreetmap.org/?{query}");
            name ??= string.Create(CultureInfo.InvariantCulture, $"{latitude:0.###}, {longitude:0.###}");
        }

        if (name is not null)
        {
            html.AddTrusted("<p class=\"bb-place\">At <bdi>")
                .AddLink(map, Excerpt.Line(name, MaxPlaceLength))
                .AddTrusted("</bdi></p>");
        }
    }

    public static void AddCommentsLink(this HtmlBuilder html, JsonElement status)
    {
        if (WebAddress.Parse(status.Field("busybird").Text("comments_url")) is { } address)
        {
            html.AddTrusted("<p class=\"bb-remark\">").AddLink(address, "Comments").AddTrusted("</p>");
        }
    }

    public static void AddCounts(this HtmlBuilder html, JsonElement status)
    {
        var counts = Reception.Fields.Select(field => (Field: field, Count: Reception.CountOf(status, field)));
        var line = string.Join(
            " · ",
            counts.Where(pair => pair.Count > 0).Select(pair => NameCount(pair.Count, pair.Field))
        );
        if (line.Length > 0)
        {
            html.Add($"<p class=\"bb-remark bb-counts\">{line}</p>");
        }
    }

    private static string NameCount(int count, string plural)
    {
        var singular = plural == "replies" ? "reply" : plural[..^1];
        return $"{Wording.Number(count)} {(count == 1 ? singular : plural)}";
    }

    public static void AddUnknownZone(this HtmlBuilder html, JsonElement status)
    {
        if (status.Field("busybird").Field("original").Text("date_in_unknown_zone") is { } date)
        {
            html.Add(
                $"<p class=\"bb-remark\">Dated <bdi>{date}</bdi>. That time zone is unknown, so UTC is assumed.</p>"
            );
        }
    }

    public static void AddTags(this HtmlBuilder html, JsonElement status)
    {
        var items = status.Field("busybird").Items("tags");
        var tags = items.Select(tag => tag.Text()).OfType<string>().Take(MaxTags).ToList();
        if (tags.Count == 0)
        {
            return;
        }

        html.AddTrusted("<p class=\"bb-tags\">");
        foreach (var tag in tags)
        {
            html.Add($"<bdi>{Excerpt.Line(tag, MaxTagLength)}</bdi> ");
        }

        html.AddTrusted("</p>");
    }

    private static string DescribeReply(string? handle, string? subject)
    {
        var reply = handle is null ? "A reply" : $"Reply to @{Excerpt.Line(handle, MaxHandleLength)}";
        return subject is null ? reply : $"{reply} in thread #{Excerpt.Line(subject, MaxSubjectLength)}";
    }

    private static int? ToPercent(int? votes, long total)
    {
        if (votes is null || total <= 0)
        {
            return null;
        }

        return Math.Clamp((int)Math.Round(100.0 * votes.Value / total), 0, 100);
    }

    private static (double Latitude, double Longitude)? ReadCoordinates(JsonElement status)
    {
        var numbers = status.Field("coordinates").Items("coordinates").Select(ReadDegrees).ToList();
        if (numbers.Count < 2)
        {
            return null;
        }

        // GeoJSON gives the longitude first.
        var longitude = numbers[0];
        var latitude = numbers[1];
        var isOnEarth = Math.Abs(longitude) <= 180 && Math.Abs(latitude) <= 90;
        return isOnEarth ? (latitude, longitude) : null;
    }

    private static double ReadDegrees(JsonElement value) =>
        double.TryParse(value.Text(), CultureInfo.InvariantCulture, out var degrees) ? degrees : double.NaN;
}
