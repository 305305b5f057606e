using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Http;
using BusyBirdNet.Sources.Posts;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Sources.Twitter;

/// <summary>
/// Sends direct messages. A new one goes to the user whom its text starts by mentioning. A reply goes to the author of
/// what it answers, by id, as users of different servers can have the same screen name.
/// </summary>
internal static partial class DirectMessages
{
    // Messages are numbered apart from tweets, so without this a reply to one could go to the tweet of that number.
    private const string IdPrefix = "dm-";

    private const int MaxSubjectLength = 40;

    public static string PostId(string messageId) => IdPrefix + messageId;

    /// <summary>The server's id of the message that a post's id names; null if it names a tweet.</summary>
    public static string? MessageId(string? postId) =>
        postId is not null && postId.StartsWith(IdPrefix, StringComparison.Ordinal) ? postId[IdPrefix.Length..] : null;

    /// <summary>Whether the operation is for one user's eyes, or is done to a message.</summary>
    public static bool Concerns(SendOperation operation) =>
        operation.Draft.Visibility == Visibility.Direct || MessageId(operation.Id) is not null;

    public static bool CanBeDoneToOne(Verb verb) => verb is Verb.Reply or Verb.Delete || verb.ConcernsAuthor();

    /// <summary>Why the operation cannot be sent, as a sentence. Null if it can, or has no part in messages.</summary>
    public static string? FindProblem(SendOperation operation)
    {
        if (!Concerns(operation))
        {
            return null;
        }

        if (operation.Verb.Writes())
        {
            return FindContentProblem(operation) ?? FindRecipientProblem(operation);
        }

        return CanBeDoneToOne(operation.Verb) ? null : $"Nobody can {operation.Verb.Name()} a direct message.";
    }

    /// <summary>The text without the mention that it starts with.</summary>
    public static string WithoutLeadingMention(string text) => text[LeadingMention().Match(text).Length..];

    public static async Task<SendReceipt> SendAsync(SendContext context, SendOperation operation)
    {
        var text = TextOf(operation).Normalize(NormalizationForm.FormC);
        (string Name, string? Value)[] form = [RecipientOf(operation), ("text", text)];
        if (await Friendica.IsServerOfAsync(context))
        {
            // Its messages are mail, with conversations and subjects. Its own subject may cut a character in two.
            form = [.. form, ("replyto", MessageId(operation.Id)), ("title", Excerpt.Line(text, MaxSubjectLength))];
        }

        var request = TwitterRequests.Create(context, "direct_messages/new", query: [], form);
        var response = await context.WriteAsync(HttpMethod.Post, request, Payload.Form(form), ThrowIfUndeliverable);
        var status = TwitterRequests.ToStatus(context, TwitterRequests.Parse(context, response));
        return new SendReceipt(PostId(status.Original().Text("id")!), Url: null, status);
    }

    private static string? FindContentProblem(SendOperation operation)
    {
        if (operation.Draft.Visibility != Visibility.Direct)
        {
            return "A direct message can be answered only with a direct message; set the visibility to direct.";
        }

        if (operation.Draft.Pictures.Count > 0 || operation.QuotedId is not null)
        {
            return "A direct message on Twitter's API cannot have a picture or a quote.";
        }

        return null;
    }

    private static string? FindRecipientProblem(SendOperation operation)
    {
        if (RecipientOf(operation).Value is null)
        {
            return operation.Verb == Verb.Reply
                ? "This post names nobody else to send a direct message to; write a new one that starts with @name."
                : "Start a direct message with the @name of the user whom it is for.";
        }

        var text = TextOf(operation);
        if (LeadingMention().IsMatch(text))
        {
            return "A direct message on Twitter's API goes to one user only; take the other @name from its start.";
        }

        return text.Length == 0 ? "The direct message has no text after the @name." : null;
    }

    /// <summary>The form's field that names the recipient. Its value is null if there is none.</summary>
    private static (string Name, string? Value) RecipientOf(SendOperation operation)
    {
        if (operation.Verb != Verb.Reply)
        {
            return ("screen_name", LeadingName(operation.Draft.Text ?? ""));
        }

        var authorId = operation.RepliedTo.Field("user").Text("id");
        var isOwn = authorId == operation.Profile.UserId;
        var userId = isOwn ? operation.RepliedTo.Original().Text("recipient_id") : authorId;
        return ("user_id", TwitterRequests.IsNumericId(userId) ? userId : null);
    }

    /// <summary>The text without a mention that only addresses it.</summary>
    private static string TextOf(SendOperation operation)
    {
        var text = operation.Draft.Text ?? "";
        var isAddressed = operation.Verb != Verb.Reply || TakesPartIn(operation.RepliedTo, LeadingName(text));
        return isAddressed ? WithoutLeadingMention(text) : text;
    }

    private static bool TakesPartIn(JsonElement status, string? name)
    {
        string?[] participants = [status.Field("user").Text("screen_name"), status.Original().Text("recipient")];
        return name is not null && participants.Contains(name, StringComparer.OrdinalIgnoreCase);
    }

    private static string? LeadingName(string text) =>
        LeadingMention().Match(text) is { Success: true } mention ? mention.Groups["name"].Value : null;

    // Friendica says so with a 200 and a negative number.
    private static FetchResponse ThrowIfUndeliverable(FetchResponse response)
    {
        if (response.IsSuccess && ApiReplies.Parse(response.Body)?.Number("error") < 0)
        {
            var site = FetchErrors.Site(response.Address);
            throw new SourceException($"{site} could not send the message; the recipient may not be a contact.")
            {
                Status = 400,
            };
        }

        return response;
    }

    // "@user" or "@user@server", and the punctuation and space that end it.
    [GeneratedRegex(@"^@(?<name>\w+([.-]+\w+)*(@\w+([.:-]+\w+)*)?)[,:]?(\s+|\z)", RegexOptions.ExplicitCapture)]
    private static partial Regex LeadingMention();
}
