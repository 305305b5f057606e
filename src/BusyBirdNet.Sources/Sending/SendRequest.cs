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

    /// <summary>That account, unless <see cref="Accounts"/> has only it.</summary>
    public string? On { get; init; }

    public string? Text { get; init; }

    public Visibility? Visibility { get; init; }

    public string? Warning { get; init; }

    public PinColor? Color { get; init; }

    public string? Registry { get; init; }

    /// <summary>The reader's decision to send what may have arrived before.</summary>
    public bool Again { get; init; }

    internal Verb Verb =>
        Action
        ?? throw new RefusedException(
            $"The action is missing; give one of {string.Join(", ", Enum.GetValues<Verb>().Select(Verbs.Name))}."
        );

    internal IReadOnlyDictionary<string, string> Fields { get; private init; } = new Dictionary<string, string>();

    internal PostName Post => new(Timeline, Status, On ?? (Id is not null && Accounts is [var only] ? only : null), Id);

    // U+FFFE is no character, and cannot be normalised.
    internal Draft Draft =>
        new(Text?.ReplaceLineEndings("\n").Replace('\uFFFE', '\uFFFD').Trim(), Visibility, Warning?.Trim())
        {
            Fields = Fields,
        };

    /// <summary>Changes with what is sent, but not with who sends it.</summary>
    internal string Fingerprint =>
        ShortHash.Of([
            $"{Action} {Visibility} {Color}",
            Status,
            Id,
            Draft.Text,
            Draft.Warning,
            Registry,
            .. Fields.Select(pair => $"{pair.Key}={pair.Value}").Order(StringComparer.Ordinal),
        ]);

    public static SendRequest Read(JsonElement json)
    {
        static string Value(JsonElement value, string name) =>
            value.ValueKind == JsonValueKind.Array
                ? string.Join(',', SettingsBinder.BindValue<IReadOnlyList<string>>(value, name))
                : SettingsBinder.BindValue<string>(value, name).Trim();

        string[] names = [.. Abilities.AllFields.Select(declared => declared.Name)];
        var request = SettingsBinder.Bind<SendRequest>(json, "", names) with
        {
            Fields = names
                .Where(name => !json.Setting(name).IsAbsent())
                .ToDictionary(name => name, name => Value(json.Setting(name), name)),
        };
        return request.Problem() is { } problem ? throw new RefusedException(problem) : request;
    }

    private string? Problem() =>
        Key is not null && !KeyForm().IsMatch(Key)
            ? "The key must be 1 to 200 letters, digits, dots, colons, dashes or underscores, and start with a letter or digit."
        : Text?.Length + (Warning?.Length ?? 0) > MaxTextLength ? $"The text is longer than {MaxTextLength} characters."
        : Status is not null && Id is not null ? "Give status or id, not both."
        : !Verb.NeedsTarget() && (Status ?? Id) is not null
            ? $"The action {Verb.Name()} is not done to a status; use reply to answer one."
        : !Verb.Writes() && ((Text ?? Warning) is not null || Visibility is not null || Fields.Count > 0)
            ? $"The action {Verb.Name()} takes no text, nor anything else of a post."
        : Verb != Verb.Pin && Color is not null ? "Only the action pin takes a color."
        : Verb == Verb.Register != (Registry is not null)
            ? "The action register, and no other, takes a registry: its base, as https://registry.example/api/."
        : Registry is not null && WebAddress.Parse(Registry) is not { UserInfo: "" }
            ? "The registry must be an address without a login, as https://registry.example/api/."
        : null;

    [GeneratedRegex(@"^[A-Za-z0-9][A-Za-z0-9._:-]{0,199}\z")]
    private static partial Regex KeyForm();
}
