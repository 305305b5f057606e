using BusyBirdNet.Configuration;

namespace BusyBirdNet.Hosting;

/// <summary>Sets up the console log.</summary>
internal static class ServerLog
{
    public static void AddServerLog(
        this ILoggingBuilder logging,
        LogFormat format,
        IReadOnlyDictionary<string, LogLevel> levels
    )
    {
        AddConsole(logging, format);

        // A failed start is reported in one sentence instead.
        logging.AddFilter("Microsoft.Extensions.Hosting.Internal.Host", LogLevel.Critical);

        // It warns that the keys are not encrypted, but their folder is private.
        logging.AddFilter("Microsoft.AspNetCore.DataProtection", LogLevel.Error);

        // A stale form is answered with a message, and needs no line in the log.
        logging.AddFilter("Microsoft.AspNetCore.Antiforgery", LogLevel.Critical);

        // Below warnings, these two print what passes through a dashboard, tokens included.
        logging.AddFilter("Microsoft.AspNetCore.SignalR", LogLevel.Warning);
        logging.AddFilter("Microsoft.AspNetCore.Components", LogLevel.Warning);

        // Below warnings, it prints each request's query, which may hold an OAuth code.
        logging.AddFilter("Microsoft.AspNetCore.Hosting.Diagnostics", LogLevel.Warning);

        foreach (var (category, level) in levels)
        {
            var isDefault = category.Equals("Default", StringComparison.OrdinalIgnoreCase);
            logging.AddFilter(isDefault ? null : category, level);
        }
    }

    private static void AddConsole(ILoggingBuilder logging, LogFormat format)
    {
        if (format == LogFormat.Json)
        {
            logging.AddJsonConsole(console =>
            {
                console.UseUtcTimestamp = true;
                console.TimestampFormat = "O";
            });
        }
        else
        {
            logging.AddSimpleConsole(console =>
            {
                console.SingleLine = true;
                console.TimestampFormat = "yyyy-MM-dd HH:mm:ss ";
            });
        }
    }
}
