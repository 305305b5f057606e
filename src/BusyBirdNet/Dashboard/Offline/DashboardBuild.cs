using System.Security.Cryptography;
using Microsoft.Extensions.FileProviders;

namespace BusyBirdNet.Dashboard.Offline;

/// <summary>Names this build of the dashboard, so that a browser never keeps parts of two builds together.</summary>
internal sealed class DashboardBuild
{
    public DashboardBuild(IWebHostEnvironment environment)
    {
        var scripts = ListFiles(environment.WebRootFileProvider, "js", ".js");
        var stylesheets = ListFiles(environment.WebRootFileProvider, "css", ".css");
        Scripts = scripts.ConvertAll(script => $"js/{script.Name}");

        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(typeof(DashboardBuild).Module.ModuleVersionId.ToByteArray());
        foreach (var file in scripts.Concat(stylesheets))
        {
            using var content = file.CreateReadStream();
            hash.AppendData(SHA256.HashData(content));
        }

        Id = Convert.ToHexStringLower(hash.GetCurrentHash(), 0, 8);
    }

    public string Id { get; }

    /// <summary>The addresses of all scripts, relative to the base.</summary>
    public IReadOnlyList<string> Scripts { get; }

    private static List<IFileInfo> ListFiles(IFileProvider files, string folder, string extension) =>
        files
            .GetDirectoryContents(folder)
            .Where(file => file.Name.EndsWith(extension, StringComparison.Ordinal))
            .OrderBy(file => file.Name, StringComparer.Ordinal)
            .ToList();
}
