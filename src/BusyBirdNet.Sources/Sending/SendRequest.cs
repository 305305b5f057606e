using System.Text.Json;
using System.Text.RegularExpressions;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Sources.Sending;

/// <summary>What a client asks to have sent. Besides these it may have the fields that networks declare.</summary>
public sealed partial record SendRequest
{
    private const int MaxTextLength = 500_000;

    public Verb? Action { get; init; }

    /// <summary>Names this send, so that asking again cannot send twice.</summary>
    public string? Key { get; init; }

    public IReadOnlyList<string> Accounts { get; init; } = [];

    /// <summary>Where <see cref="Status"/> is; without it, every timeline is tried.</summary>
    public string? Timeline { get; init; }

    /// <summary>The id of a stored status.</summary>
    public string? Status { get; init; }

    /// <summary>Instead, the id of a post on an account's server.</summary>
    public string? Id { get; init; }

    /// <summary>The account that <see cref="Id"/> belongs to. Not needed if <see cref="Accounts"/> names one.</summary>
    public string? On { get; init; }

    public string? Text { get; init; }

    public Visibility? Visibility { get; init; }

    public string? Warning { get; init; }

    public PinColor? Color { get; init; }

    public string? Registry { get; init; }

    /// <summary>The user's decision to send again what may already have arrived.</summary>
    public bool Again { get; init; }

    internal Verb Verb => Action ?? throw MissingActionError();

    internal IReadOnlyDictionary<string, string> Fields { get; private init; } = new Dictionary<string, string>();

    internal IReadOnlyList<DraftPicture> Attached { get; private init; } = [];

    internal PostName Post
    {
        get
        {
            var impliedAccount = Id is not null && Accounts.Count == 1 ? Accounts[0] : null;
            return new PostName(Timeline, Status, On ?? impliedAccount, Id);
        }
    }

    internal Draft Draft
    {
        get
        {
            // U+FFFE is not a character, and cannot be normalised.
            var text = Text?.ReplaceLineEndings("\n").Replace('\uFFFE', '\uFFFD').Trim();
            return new Draft(text, Visibility, Warning?.Trim()) { Fields = Fields, Pictures = Attached };
        }
    }

    /// <summary>Changes with what is sent, but not with who sends it. The send log stores it.</summary>
    internal string Fingerprint
    {
        get
        {
            var draft = Draft;
            var options = $"{Action} {Visibility} {Color}";
            var fields = Fields.Select(pair => $"{pair.Key}={pair.Value}").Order(StringComparer.Ordinal);
            var pictures = Attached.Select(picture => picture.Fingerprint);
            return ShortHash.Of([options, Status, Id, draft.Text, draft.Warning, Registry, .. fields, .. pictures]);
        }
    }

    /// <exception cref="RefusedException">The request is malformed, or its parts do not go together.</exception>
    public static SendRequest Read(JsonElement json)
    {
        string[] fieldNames = [.. Abilities.AllFields.Select(declared => declared.Name)];
        var request = SettingsBinder.Bind<SendRequest>(json, "", [.. fieldNames, DraftPicture.Key]);
        var fields = fieldNames
            .Where(name => !json.Setting(name).IsAbsent())
            .ToDictionary(name => name, name => ReadField(json.Setting(name), name));
        request = request with { Fields = fields, Attached = DraftPicture.ReadAll(json.Setting(DraftPicture.Key)) };
        if ((request.FindFormProblem() ?? request.FindActionProblem()) is { } problem)
        {
            throw new RefusedException(problem);
        }

        return request;
    }

    private static string ReadField(JsonElement value, string name) =>
        value.ValueKind == JsonValueKind.Array
            ? string.Join(',', SettingsBinder.BindValue<IReadOnlyList<string>>(value, name))
            : SettingsBinder.BindValue<string>(value, name).Trim();

    private static RefusedException MissingActionError()
    {
        var actions = string.Join(", ", Enum.GetValues<Verb>().Select(Verbs.Name));
        return new RefusedException($"The action is missing; give one of {actions}.");
    }

    private string? FindFormProblem()
    {
        if (Key is not null && !ValidKey().IsMatch(Key))
        {
            return "The key must be 1 to 200 letters, digits, dots, colons, dashes or underscores, "
                + "and start with a letter or digit.";
        }

        if (Text is not null && Text.Length + (Warning?.Length ?? 0) > MaxTextLength)
        {
            return $"The text is longer than {MaxTextLength} characters.";
        }

        return Status is not null && Id is not null ? "Give status or id, not both." : null;
    }

    private string? FindActionProblem()
    {
        var namesPost = Status is not null || Id is not null;
        if (!Verb.NeedsTarget() && namesPost)
        {
            return $"The action {Verb.Name()} is not done to a status; use reply to answer one.";
        }

        var hasDraft = Text is not null || Warning is not null || Visibility is not null || Fields.Count > 0;
        if (!Verb.Writes() && hasDraft)
        {
            return $"The action {Verb.Name()} takes no text, nor anything else of a post.";
        }

        if (Attached.Count > 0 && Verb is not (Verb.Post or Verb.Reply or Verb.Quote))
        {
            return "Only a post, a reply or a quote takes pictures.";
        }

        if (Verb != Verb.Pin && Color is not null)
        {
            return "Only the action pin takes a color.";
        }

        var needsRegistry = Verb == Verb.Register;
        var hasRegistry = Registry is not null;
        if (needsRegistry != hasRegistry)
        {
            return "The action register, and no other, takes a registry: its base, as https://registry.example/api/.";
        }

        if (hasRegistry && WebAddress.Parse(Registry) is not { UserInfo: "" })
        {
            return "The registry must be an address without a login, as https://registry.example/api/.";
        }

        return null;
    }

    [GeneratedRegex(@"^[A-Za-z0-9][A-Za-z0-9._:-]{0,199}\z")]
    private static partial Regex ValidKey();
}
