using System.Xml.Linq;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;
using BusyBirdNet.Text;

namespace BusyBirdNet.Exchange;

/// <summary>Writes sources as OPML, with a folder for each timeline that has any.</summary>
internal static class OpmlExport
{
    private static readonly XNamespace BusyBirdNamespace = "urn:busybirdnet:opml";

    public static byte[] Write(IEnumerable<Source> sources, IEnumerable<Timeline> timelines)
    {
        var sourcesByTimeline = sources.ToLookup(source => source.TimelineId);
        var body = new XElement("body");
        foreach (var timeline in timelines)
        {
            var folder = CreateFolder(timeline, sourcesByTimeline[timeline.Id]);
            if (folder.HasElements)
            {
                body.Add(folder);
            }
        }

        var opml = new XElement(
            "opml",
            new XAttribute("version", "2.0"),
            new XAttribute(XNamespace.Xmlns + Outline.Prefix, BusyBirdNamespace),
            new XElement("head", new XElement("title", "BusyBirdNet sources")),
            body
        );
        return opml.ToUtf8();
    }

    private static XElement CreateFolder(Timeline timeline, IEnumerable<Source> sources)
    {
        var folder = CreateOutline([("text", timeline.Name), ("title", timeline.Name)]);
        foreach (var source in sources)
        {
            if (Outline.Describe(source) is { } attributes)
            {
                folder.Add(CreateOutline(attributes));
            }
        }

        return folder;
    }

    private static XElement CreateOutline(IEnumerable<(string Name, string Value)> attributes) =>
        new("outline", attributes.Select(attribute => CreateAttribute(attribute.Name, attribute.Value)));

    // A name with a prefix is one of our own attributes.
    private static XAttribute CreateAttribute(string name, string value)
    {
        var xmlName = name.Split(':') is [_, var localName] ? BusyBirdNamespace + localName : name;
        return new XAttribute(xmlName, XmlText.Clean(value));
    }
}
