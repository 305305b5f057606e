namespace BusyBirdNet.BrowserTests.Drivers;

public enum Engine
{
    Chromium,
    Firefox,
    WebKit,
}
