using BusyBirdNet.Core;
using BusyBirdNet.Core.Settings;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Dashboard.Controls;
using BusyBirdNet.Pictures;
using BusyBirdNet.Sources;
using Microsoft.AspNetCore.Components;

namespace BusyBirdNet.Dashboard.Managing;

/// <summary>The form that takes an address, previews what is there, and adds it to a timeline as a source.</summary>
public partial class AddSource
{
    private const int LatestFew = 5;

    private readonly Outcome outcome = new();
    private SettingsDraft draft = new(new SourceSettings());
    private string address = "";
    private string chosenTimelineName = "";
    private SourcePreview? preview;
    private MarkupString previewCards;
    private IReadOnlyList<OfferedFeed> offeredFeeds = [];
    private string? untrustedCertificate;
    private bool startsWithLatestFew;

    // Whether the draft's type was detected from the address, rather than chosen by the reader.
    private bool isTypeDetected;

    /// <summary>Null lets the reader choose.</summary>
    [Parameter]
    public int? TimelineId { get; set; }

    /// <summary>What the address field holds at first.</summary>
    [Parameter]
    public string? InitialAddress { get; set; }

    [Inject]
    private PictureLinks Pictures { get; set; } = null!;

    [Inject]
    private TimelineCatalog Timelines { get; set; } = null!;

    [Inject]
    private SourceCatalog Sources { get; set; } = null!;

    [Inject]
    private SourcePoller Poller { get; set; } = null!;

    [Inject]
    private Intake Intake { get; set; } = null!;

    private FormPreviewer Previewer => field ??= new FormPreviewer(Poller, Intake, Pictures);

    private Timeline? TargetTimeline => Timelines.FindTarget(TimelineId, chosenTimelineName);

    private bool OffersLatestFew => preview is { Count: > LatestFew, Type: "feed" or "page" };

    private bool ShowsTypeOnly => preview is null && !outcome.Failed && draft.ChosenKind() is null;

    protected override void OnInitialized() => address = InitialAddress ?? "";

    private static Choice ToChoice(OfferedFeed feed)
    {
        var shownAddress = KeylessAddress.Masked(feed.Url);
        return new Choice(feed.Url, feed.Title.Length > 0 ? $"{feed.Title} · {shownAddress}" : shownAddress);
    }

    private SourceSettings BuildSettings()
    {
        draft["Url"] = address;
        return SettingsBinder.Bind<SourceSettings>(draft.SourceChanges());
    }

    private void OnAddressChanged()
    {
        // What was detected for one address, and its login, must not be used for the next.
        if (isTypeDetected)
        {
            draft.SetTypeAndKeys(new SourceSettings());
        }

        if (Previewer.Lists.Count > 0)
        {
            draft.ClearSelectors();
        }

        offeredFeeds = [];
        Previewer.Lists = [];
        untrustedCertificate = null;
        draft[nameof(SourceSettings.Certificate)] = "";
        ClearPreview();
    }

    private Task ChooseFeedAsync(string url)
    {
        address = url;
        return PreviewAsync(foundUser: null);
    }

    private Task FollowSelectorsAsync()
    {
        Previewer.NoteEdit();
        return address.Length == 0 ? Task.CompletedTask : PreviewAsync(foundUser: null);
    }

    private Task TrustAsync(string fingerprint)
    {
        draft[nameof(SourceSettings.Certificate)] = fingerprint;
        return PreviewAsync(foundUser: null);
    }

    private void ClearPreview()
    {
        preview = null;
        isTypeDetected = false;
    }

    private void FillForm(SourceSettings detected)
    {
        if (draft["Type"] != detected.Type)
        {
            isTypeDetected = true;
        }

        address = detected.Url;
        draft.SetTypeAndKeys(detected);
    }

    private Task PreviewUserAsync(SourceSettings foundUser)
    {
        FillForm(foundUser);
        return PreviewAsync(foundUser);
    }

    /// <param name="foundUser">
    /// The settings of someone found in a registry. They are previewed in place of the form's, because settings that
    /// come from a third party cannot reach a private address.
    /// </param>
    private Task PreviewAsync(SourceSettings? foundUser) => outcome.RunAsync(() => LoadPreviewAsync(foundUser));

    private async Task LoadPreviewAsync(SourceSettings? foundUser)
    {
        preview = null;
        untrustedCertificate = null;
        var timeline = TargetTimeline;
        if (timeline is null)
        {
            throw new RefusedException("There is no timeline to add it to; make one under Settings.");
        }

        var typed = BuildSettings();
        var recognized = typed.WithKnownFeed().Completed();
        var needsLogin = SourceTypes.Find(recognized.Type)?.NeedsLogin == true;
        if (needsLogin || (recognized.Type is not null && recognized.Url != typed.Url))
        {
            // The form is filled first, so that the right login fields are there if the server wants a login.
            FillForm(recognized);
        }

        var loaded = await ReadPreviewAsync(() => foundUser ?? BuildSettings().WithKnownFeed());
        FillForm(loaded.Settings);
        previewCards = Previewer.RenderCards(loaded, timeline);
        preview = loaded;

        // The choice stays on the form once one of the feeds has taken the place of the page.
        if (loaded.Feeds.Count > 1 && loaded.Feeds.Any(feed => feed.Url == loaded.Url))
        {
            offeredFeeds = loaded.Feeds;
        }
    }

    private async Task<SourcePreview> ReadPreviewAsync(Func<SourceSettings> buildSettings)
    {
        try
        {
            return await Previewer.ReadAsync(buildSettings);
        }
        catch (SourceException error)
        {
            untrustedCertificate = error.UntrustedCertificate;
            throw;
        }
    }

    private Task AddAsync(Timeline timeline) => outcome.RunAsync(() => AddAndResetAsync(timeline));

    private async Task<string> AddAndResetAsync(Timeline timeline)
    {
        if (OffersLatestFew && startsWithLatestFew)
        {
            await Sources.AddAsync(timeline, BuildSettings(), unreadAtFirst: LatestFew);
        }
        else
        {
            await Sources.AddAsync(timeline, BuildSettings());
        }

        var message = $"Added {preview?.Title} to {timeline.Name}.";
        ResetForm();
        return message;
    }

    private void ResetForm()
    {
        ClearPreview();
        address = "";
        offeredFeeds = [];
        Previewer.Lists = [];
        draft = new SettingsDraft(new SourceSettings());
    }
}
