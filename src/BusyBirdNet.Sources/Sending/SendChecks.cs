using BusyBirdNet.Core.Statuses;

namespace BusyBirdNet.Sources.Sending;

/// <summary>Finds why an account cannot send a planned operation. Each check returns a sentence, or null.</summary>
/// <param name="name">The account's name, for the sentence.</param>
internal sealed class SendChecks(SendRequest request, Account account, string name, SendOperation operation)
{
    /// <summary>Checks what concerns the chosen accounts together.</summary>
    public static string? FindProblemWithChoice(SendRequest request, IReadOnlyList<Account> chosen, Fit[] fits)
    {
        if (fits.All(fit => fit.IsCrosspost))
        {
            return "None of these accounts is on the server that the status came from, so this would be no reply; "
                + "add one that is, or use post.";
        }

        foreach (var (field, value) in request.Fields)
        {
            if (value != "" && chosen.All(account => account.Abilities.FindField(field) is null))
            {
                return $"None of these accounts takes {field}.";
            }
        }

        return null;
    }

    public string? FindActionProblem()
    {
        var verb = request.Verb;
        if (!account.HasLogin)
        {
            return $"{name} has no login; give its source one.";
        }

        if (!account.Can(operation.Verb))
        {
            var possible = string.Join(", ", account.Abilities.Verbs.Select(Verbs.Name));
            return $"{name} cannot {verb.Name()}; it can {possible}.";
        }

        if (verb.NeedsTarget() && verb is not (Verb.Reply or Verb.Quote) && operation.Id is null)
        {
            return $"This status is not from the server of {name}.";
        }

        if (verb.ConcernsAuthor() && (operation.AuthorId is null || operation.AuthorId == operation.Profile.UserId))
        {
            return $"This post has no author whom {name} could {verb.Name()}.";
        }

        return verb == Verb.Pin && operation.Color == PinColor.None ? $"The color must be {Pins.Expected}." : null;
    }

    public string? FindDraftProblem(int length, DateTimeOffset now) =>
        CheckVisibility()
        ?? CheckWarning()
        ?? CheckLength(length)
        ?? CheckFields(now)
        ?? CheckPictures()
        ?? CheckNetworkRules(now)
        ?? CheckText()
        ?? CheckRecipients();

    private static string NameOf(Visibility visibility) => visibility.ToString().ToLowerInvariant();

    private string? CheckVisibility()
    {
        var supported = account.Abilities.VisibilitiesFor(operation.Profile);
        if (operation.Draft.Visibility is not { } wanted || supported.Contains(wanted))
        {
            return null;
        }

        var adjective = wanted == Visibility.None ? "invisible" : NameOf(wanted);
        var choices = string.Join(" or ", supported.Select(NameOf));
        return $"{name} cannot keep a post {adjective}; leave it out, or set the visibility to {choices}.";
    }

    private string? CheckWarning() =>
        !string.IsNullOrEmpty(operation.Draft.Warning) && !account.Abilities.TakesWarning
            ? $"{name} cannot put a post behind a warning; leave it out, or make the warning empty."
            : null;

    private string? CheckLength(int length)
    {
        var limit = operation.Profile.Limit;
        return length > limit ? $"The text is too long for {name}: {length} of {limit}." : null;
    }

    private string? CheckPictures()
    {
        var pictures = operation.Draft.Pictures;
        var maxCount = account.Abilities.MaxPictures;
        if (pictures.Count > maxCount)
        {
            return maxCount == 0
                ? $"{name} cannot send pictures."
                : $"{name} can send only {maxCount} of the pictures.";
        }

        var maxBytes = operation.Profile.MaxPictureBytes;
        return pictures.Any(picture => picture.Bytes.Length > maxBytes)
            ? $"A picture is too large for {name}, which takes up to {maxBytes / 1000} kB."
            : null;
    }

    private string? CheckFields(DateTimeOffset now)
    {
        var filledIn = operation.Draft.Fields.Where(given => given.Value != "");
        var problems = filledIn.Select(given => account.Abilities.FindField(given.Key)!.Check(given.Value, now));
        return problems.FirstOrDefault(problem => problem is not null);
    }

    // The draft of an edit holds only what changes, so the rules for a whole post do not apply to it.
    private string? CheckNetworkRules(DateTimeOffset now) =>
        operation.Verb == Verb.Edit ? null : account.Sender.Check(operation.Draft, now);

    private string? CheckRecipients() =>
        request.Verb == Verb.Reply && !account.Sender.ReachesAnyone(account, operation.Profile, operation.Draft)
            ? $"This direct reply from {name} would reach nobody; mention those whom it is for."
            : null;

    private string? CheckText()
    {
        var isMissing = request.Text is null && operation.Verb != Verb.Edit;
        var isEmpty = request.Draft.Text == "" || isMissing;
        return isEmpty && request.Attached.Count == 0 ? "The text is empty." : null;
    }
}
