using BusyBirdNet.Access;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Exchange;
using Microsoft.AspNetCore.Components.Forms;
using Microsoft.JSInterop;

namespace BusyBirdNet.Dashboard.Managing;

/// <summary>Imports a file for a page, and tells the page how far it has got.</summary>
internal static class BrowserImport
{
    public const string StartingText = "Importing…";

    /// <param name="showProgress">Called every second with a line to show, on the page's own thread.</param>
    public static async Task<ImportResult> ImportFromBrowserAsync(
        this Importer importer,
        IBrowserFile file,
        Timeline timeline,
        ImportOptions options,
        Action<string> showProgress
    )
    {
        try
        {
            // Only the owner reaches the dashboard, so any size is taken.
            await using var input = file.OpenReadStream(maxAllowedSize: long.MaxValue);
            return await importer.ImportForPageAsync(input, timeline, options, showProgress);
        }
        catch (Exception exception) when (IsUploadFailure(exception))
        {
            throw new RefusedException("The browser could not send the file; choose it again.", cause: exception);
        }
    }

    /// <summary>The import has the owner's rights, and runs beside the page so that the page can be drawn.</summary>
    public static Task<ImportResult> ImportForPageAsync(
        this Importer importer,
        Stream input,
        Timeline timeline,
        ImportOptions options,
        Action<string> showProgress
    )
    {
        var progress = new ImportProgress();
        var import = Task.Run(() => importer.ImportAsync(timeline, input, options, Caller.Local(), progress));
        showProgress(StartingText);
        return ImportProgress.WatchAsync(import, TimeProvider.System, () => showProgress(Describe(progress, input)));
    }

    private static string Describe(ImportProgress progress, Stream input)
    {
        var isUploading = !progress.HasStarted && !input.CanSeek && input.Position < input.Length;
        return isUploading
            ? $"Uploading… {ImportProgress.Percent((double)input.Position / input.Length)}"
            : progress.Describe();
    }

    private static bool IsUploadFailure(Exception exception) =>
        exception is JSException or IOException or TimeoutException or InvalidOperationException;
}
