using System.Diagnostics;
using System.Text;
using System.Text.Json;
using BusyBirdNet.BrowserTests.Drivers;
using Microsoft.Data.Sqlite;

namespace BusyBirdNet.BrowserTests.Apps;

/// <summary>RSS Guard on a display of its own. It is worked by keys, and watched through its database.</summary>
internal sealed class RssGuard : IDisposable
{
    public const string Sync = "F5";
    public const string NextFeed = "F6";
    public const string OpenNextArticle = "F7";
    public const string Star = "F8";

    private const string Quit = "F9";
    private const int FreshRssService = 1;
    private const int HttpProxy = 3;
    private const byte PasswordKey = 1;

    private readonly string program = Require("rssguard");
    private readonly string xdotool = Require("xdotool");
    private readonly string xvfb = Require("Xvfb");
    private readonly ChildProcesses processes = new();

    private string DataFolder => processes.Home.File("data");

    /// <summary>Starts it with a FreshRSS account. All of its requests go to the proxy.</summary>
    public async Task StartAsync(Uri server, string password, Uri proxy)
    {
        var display = await processes.StartAndReadAsync(
            xvfb,
            ["-displayfd", "1", "-noreset", "-nolisten", "tcp", "-nolisten", "unix", "-screen", "0", "1280x800x24"],
            line => int.TryParse(line, out _)
        );
        processes.Variables["DISPLAY"] = $":{display}";
        processes.Variables["http_proxy"] = proxy.AbsoluteUri;
        processes.Variables["https_proxy"] = proxy.AbsoluteUri;
        processes.Variables["QTWEBENGINE_CHROMIUM_FLAGS"] = "--no-sandbox --disable-gpu";
        await WriteSettingsAsync(proxy);

        // The first start makes the database, which then takes the account.
        await LaunchAsync();
        await PressAsync(Quit);
        await Waiting.ForAsync(false, HasWindowAsync);
        AddAccount(server, password, proxy);
        await LaunchAsync();
    }

    public Task PressAsync(string key) =>
        XdotoolAsync("search", "--sync", "--onlyvisible", "--name", "RSS Guard", "windowfocus", "--sync", "key", key);

    /// <summary>The first column of a query on its database, joined by commas.</summary>
    public string Read(string query)
    {
        using var database = OpenDatabase();
        using var command = new SqliteCommand(query, database);
        using var rows = command.ExecuteReader();
        var values = new List<string>();
        while (rows.Read())
        {
            values.Add(rows.GetString(0));
        }

        return string.Join(", ", values);
    }

    public Task WaitForAsync(string query, string expected) =>
        Waiting.ForAsync(expected, () => Task.FromResult(Read(query)));

    public void Dispose() => processes.Dispose();

    private static string Require(string name) => Installed.Require(Installed.Find(name), $"{name} is not installed.");

    /// <summary>It stores a password behind a version, flags and a salt, each byte chained to the one before.</summary>
    private static string Obfuscate(string password)
    {
        const byte Version = 3;
        const int KeyLength = 8;
        byte[] bytes = [0, .. Encoding.UTF8.GetBytes(password)];
        var previous = 0;
        for (var index = 0; index < bytes.Length; index++)
        {
            var keyPart = index % KeyLength == 0 ? PasswordKey : 0;
            bytes[index] ^= (byte)(keyPart ^ previous);
            previous = bytes[index];
        }

        return Convert.ToBase64String([Version, 0, .. bytes]);
    }

    private async Task WriteSettingsAsync(Uri proxy)
    {
        var settings = $"""
            [main]
            update_on_start=false
            first_run=false
            first_run_4.0.4=false
            [gui]
            use_tray_icon=false
            enable_notifications=false
            [proxy]
            proxy_type={HttpProxy}
            host={proxy.Host}
            port={proxy.Port}
            [keyboard]
            m_actionUpdateAllItems={Sync}
            m_actionSelectNextItem={NextFeed}
            m_actionSelectNextMessage={OpenNextArticle}
            m_actionSwitchImportanceOfSelectedMessages={Star}
            m_actionQuit={Quit}
            """;
        var folder = Directory.CreateDirectory(Path.Combine(DataFolder, "config")).FullName;
        await File.WriteAllTextAsync(Path.Combine(folder, "config.ini"), settings);
        await File.WriteAllTextAsync(Path.Combine(folder, "key.private"), $"{PasswordKey}");
    }

    private Task LaunchAsync()
    {
        processes.Start(program, "--no-single-instance", "--data", DataFolder);
        return Waiting.ForAsync(true, HasWindowAsync);
    }

    private async Task<bool> HasWindowAsync() =>
        await XdotoolAsync("search", "--onlyvisible", "--name", "RSS Guard") == 0;

    private void AddAccount(Uri server, string password, Uri proxy)
    {
        var account = new
        {
            service = FreshRssService,
            url = server.AbsoluteUri,
            username = "anyone",
            password = Obfuscate(password),
            batch_size = -1,
            intelligent_synchronization = true,
            fetch_newer_than = $"{DateTime.UtcNow.AddYears(-1):yyyy-MM-dd}",
        };
        using var database = OpenDatabase();
        using var insert = new SqliteCommand(
            "INSERT INTO Accounts (type, proxy_type, proxy_host, proxy_port, custom_data) "
                + "VALUES ('greader', $type, $host, $port, $account)",
            database
        );
        insert.Parameters.AddWithValue("$type", HttpProxy);
        insert.Parameters.AddWithValue("$host", proxy.Host);
        insert.Parameters.AddWithValue("$port", proxy.Port);
        insert.Parameters.AddWithValue("$account", JsonSerializer.Serialize(account));
        insert.ExecuteNonQuery();
    }

    private SqliteConnection OpenDatabase()
    {
        var path = Path.Combine(DataFolder, "database", "database.db");
        var database = new SqliteConnection($"Data Source={path};Mode=ReadWrite;Pooling=False");
        database.Open();
        return database;
    }

    private async Task<int> XdotoolAsync(params string[] arguments)
    {
        var start = new ProcessStartInfo(xdotool, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment["DISPLAY"] = processes.Variables["DISPLAY"];
        using var process = Process.Start(start)!;
        await process.WaitForExitAsync().WaitAsync(Waiting.Deadline);
        return process.ExitCode;
    }
}
