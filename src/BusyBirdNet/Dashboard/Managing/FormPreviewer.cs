using BusyBirdNet.Cards;
using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Pictures;
using BusyBirdNet.Sources;
using BusyBirdNet.Sources.Pictures;
using Microsoft.AspNetCore.Components;

namespace BusyBirdNet.Dashboard.Managing;

/// <summary>Previews the source that a form describes, and keeps up with selectors that are edited meanwhile.</summary>
internal sealed class FormPreviewer(SourcePoller poller, Intake intake, PictureLinks pictures)
{
    private const int MaxCards = 3;

    private bool isOutdated;

    /// <summary>The lists of the page that was last read. They outlast a selector that does not work.</summary>
    public IReadOnlyList<OfferedList> Lists { get; set; } = [];

    /// <summary>Makes a reading that is under way start again when it ends.</summary>
    public void NoteEdit() => isOutdated = true;

    public async Task<SourcePreview> ReadAsync(Func<SourceSettings> buildSettings)
    {
        while (true)
        {
            isOutdated = false;
            try
            {
                var preview = await poller.PreviewAsync(buildSettings(), CancellationToken.None);
                Lists = preview.Lists;
                if (!isOutdated)
                {
                    return preview;
                }
            }
            catch (SourceException error)
            {
                Lists = error.Lists;
                if (!isOutdated)
                {
                    throw;
                }
            }
        }
    }

    public MarkupString RenderCards(SourcePreview preview, Timeline timeline)
    {
        var statuses = preview.Statuses.Take(MaxCards).Select(json => intake.Preview(timeline, json));
        var cards = statuses.Select(status => CardRenderer.Preview(status, timeline));
        return new MarkupString(
            pictures.Rewrite(string.Concat(cards), PictureTrust.Of(preview.Settings, preview.Type))
        );
    }
}
