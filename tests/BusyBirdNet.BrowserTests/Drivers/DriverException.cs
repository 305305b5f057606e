namespace BusyBirdNet.BrowserTests.Drivers;

/// <summary>A browser has answered a command with an error.</summary>
internal sealed class DriverException(string message) : Exception(message);
