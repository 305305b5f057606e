using BusyBirdNet.Access;
using BusyBirdNet.Core;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Exchange;
using Microsoft.AspNetCore.Components.Forms;
using Microsoft.JSInterop;

namespace BusyBirdNet.Dashboard.Managing;

/// <summary>Imports a file that was chosen on a page.</summary>
internal static class BrowserImport
{
    private const long BytesPerMiB = 1024 * 1024;

    public static async Task<ImportResult> ImportFromBrowserAsync(
        this Importer importer,
        IBrowserFile file,
        Timeline timeline,
        ImportOptions options,
        Limits limits
    )
    {
        try
        {
            // Only the owner reaches the dashboard, so any size is taken and the import has the owner's rights.
            await using var input = file.OpenReadStream(maxAllowedSize: long.MaxValue);
            return await UploadParts.SendAsync(input, limits.RequestMiB * BytesPerMiB, part =>
                importer.ImportAsync(timeline, part, options, Caller.Local())
            );
        }
        catch (Exception exception) when (IsUploadFailure(exception))
        {
            throw new RefusedException("The browser could not send the file; choose it again.", cause: exception);
        }
    }

    private static bool IsUploadFailure(Exception exception) =>
        exception is JSException or IOException or TimeoutException or InvalidOperationException;
}
