using System.Runtime.InteropServices;
using System.Text.Json;
using BusyBirdNet.Core;
using BusyBirdNet.Sources.Posts;
using MimeKit;

namespace BusyBirdNet.Sources.Mail;

/// <summary>Writes a message as a status. One that cannot be read still becomes one, which says why.</summary>
internal static class MailStatusWriter
{
    // The intake and rules add a few fields.
    private const int SpareBytes = 16 << 10;

    public static JsonElement Write(RawMessage raw, string id, StatusOrigin origin, Limits limits)
    {
        var (body, charset) = ReadBody(raw);
        var headers = new MailHeaders(raw.Headers, charset);
        var date = MailHeaders.ParseDate(raw.Headers) ?? raw.Summary.Received ?? origin.Now;
        var post = new Post(id, date, headers.Sender, body)
        {
            Title = headers.Subject ?? "(No subject)",
            Visibility = Visibility.Private,
            Unsubscribe = headers.Unsubscribe,
        };

        var status = post.ToStatus(origin);
        if (JsonMarshal.GetRawUtf8Value(status).Length + SpareBytes <= limits.StatusMiB << 20)
        {
            return status;
        }

        var problem = $"It is larger than the limit of {limits.StatusMiB} MiB (BusyBird.Limits.StatusMiB).";
        return (post with { Body = Explain(problem) }).ToStatus(origin);
    }

    private static (PostText Body, string? Charset) ReadBody(RawMessage raw)
    {
        try
        {
            using var message = raw.Parse();
            var charset = message.BodyParts.OfType<TextPart>().FirstOrDefault()?.ContentType.Charset;
            return (MailBody.Read(message), charset);
        }
        catch (RefusedException refusal)
        {
            return (Explain(refusal.Message), null);
        }
        catch (Exception)
        {
            // The cursor passes this message, so to throw would be to lose it without a word.
            return (Explain("It is damaged."), null);
        }
    }

    private static PostText Explain(string problem) =>
        new($"This message cannot be shown here. {problem} It is still in your mailbox.", []);
}
