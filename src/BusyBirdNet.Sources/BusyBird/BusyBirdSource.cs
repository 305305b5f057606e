namespace BusyBirdNet.Sources.BusyBird;

/// <summary>A timeline of another instance, read through BusyBird's documented API.</summary>
internal sealed class BusyBirdSource : ISourceType
{
    public static SourceKind Kind { get; } =
        new("busybird", "Another BusyBird", "The timeline, as http://host:5000/timelines/home.")
        {
            Reader = typeof(BusyBirdSource),
            RecogniseAddress = Recognise,
        };

    public async Task ReadAsync(Poll poll, CancellationToken cancellation)
    {
        var title = poll.Settings.TitleAtHost(poll.Settings.PathSegments().LastOrDefault());
        var origin = poll.Origin(title, new Uri(poll.Settings.DisplayUrl()));
        var mapper = new BusyBirdMapper(poll, origin);
        await new BusyBirdReader(poll, mapper, title, cancellation).ReadAsync();
    }

    private static DetectedSource? Recognise(SourceSettings settings)
    {
        var path = settings.PathSegments();
        if (path is [.., "timelines", _])
        {
            return new DetectedSource(settings);
        }

        if (path is [.., "timelines", _, "index.html" or "index.htm" or "statuses.json"])
        {
            var timelineUrl = new Uri(settings.Address, ".").AbsoluteUri;
            return new DetectedSource(settings with { Url = timelineUrl });
        }

        return null;
    }
}
