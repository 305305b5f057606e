using BusyBirdNet.Configuration;

namespace BusyBirdNet.Hosting;

internal static class ServerLog
{
    public static void AddServerLog(
        this ILoggingBuilder logging,
        LogFormat format,
        IReadOnlyDictionary<string, LogLevel> levels
    )
    {
        _ =
            format == LogFormat.Json
                ? logging.AddJsonConsole(console => (console.UseUtcTimestamp, console.TimestampFormat) = (true, "O"))
                : logging.AddSimpleConsole(console =>
                    (console.SingleLine, console.TimestampFormat) = (true, "yyyy-MM-dd HH:mm:ss ")
                );

        // A failed start is reported in one sentence instead, and the keys' folder is private already.
        logging.AddFilter("Microsoft.Extensions.Hosting.Internal.Host", LogLevel.Critical);
        logging.AddFilter("Microsoft.AspNetCore.DataProtection", LogLevel.Error);

        // A stale form is answered, and is no news. Below warnings, these two print what passes through a dashboard, tokens included.
        logging.AddFilter("Microsoft.AspNetCore.Antiforgery", LogLevel.Critical);
        logging
            .AddFilter("Microsoft.AspNetCore.SignalR", LogLevel.Warning)
            .AddFilter("Microsoft.AspNetCore.Components", LogLevel.Warning);
        foreach (var (category, level) in levels)
        {
            logging.AddFilter(category.Equals("Default", StringComparison.OrdinalIgnoreCase) ? null : category, level);
        }
    }
}
