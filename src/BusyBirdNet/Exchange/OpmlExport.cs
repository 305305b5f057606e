using System.Xml.Linq;
using BusyBirdNet.Core.Timelines;
using BusyBirdNet.Sources;
using BusyBirdNet.Text;

namespace BusyBirdNet.Exchange;

/// <summary>Writes sources as OPML, with a folder for each timeline that has any.</summary>
internal static class OpmlExport
{
    private const string OmissionNote = " Some secrets were left out; each outline's busybird:omitted says which. ";
    private const string SecretsHint = "Export with secrets (?secrets=1) to keep the keys in addresses. ";

    private static readonly XNamespace BusyBirdNamespace = "urn:busybirdnet:opml";
    private static readonly XName OmittedName = BusyBirdNamespace + "omitted";

    /// <param name="withSecrets">Addresses keep their keys, and a feed's gets its username and password.</param>
    public static byte[] Write(IEnumerable<Source> sources, IEnumerable<Timeline> timelines, bool withSecrets)
    {
        var sourcesByTimeline = sources.ToLookup(source => source.TimelineId);
        var body = new XElement("body");
        foreach (var timeline in timelines)
        {
            var folder = CreateFolder(timeline, sourcesByTimeline[timeline.Id], withSecrets);
            if (folder.HasElements)
            {
                body.Add(folder);
            }
        }

        var head = new XElement("head", new XElement("title", "BusyBirdNet sources"));
        if (body.Descendants().Any(outline => outline.Attribute(OmittedName) is not null))
        {
            head.Add(new XComment(withSecrets ? OmissionNote : OmissionNote + SecretsHint));
        }

        var opml = new XElement(
            "opml",
            new XAttribute("version", "2.0"),
            new XAttribute(XNamespace.Xmlns + Outline.Prefix, BusyBirdNamespace),
            head,
            body
        );
        return opml.ToUtf8();
    }

    /// <summary>A sentence for each outline of an export that lost something.</summary>
    public static IEnumerable<string> ReadOmissions(Stream opml)
    {
        var omissions = XDocument.Load(opml).Descendants("outline").Attributes(OmittedName);
        return omissions.Select(omitted => DescribeOmission(omitted.Parent!.Attribute("text")?.Value, omitted.Value));
    }

    public static string DescribeOmission(string? title, string omitted) => $"{title} is exported without {omitted}.";

    private static XElement CreateFolder(Timeline timeline, IEnumerable<Source> sources, bool withSecrets)
    {
        var folder = CreateOutline([("text", timeline.Name), ("title", timeline.Name)]);
        folder.Add(sources.Select(source => CreateSourceOutline(source, withSecrets)));
        return folder;
    }

    /// <summary>Null for a source that cannot be exported.</summary>
    private static XElement? CreateSourceOutline(Source source, bool withSecrets)
    {
        if (Outline.Describe(source) is not { } attributes)
        {
            return null;
        }

        var outline = CreateOutline(attributes);
        var exported = ExportedAddress.Of(source, withSecrets);
        var address = outline.Attribute("xmlUrl") ?? outline.Attribute("url");
        address?.SetValue(XmlText.Clean(exported.Url));
        outline.SetAttributeValue(BusyBirdNamespace + "certificate", source.Settings.Certificate);
        if (exported.Omitted is null)
        {
            outline.Attribute(BusyBirdNamespace + "incomplete")?.Remove();
        }
        else
        {
            outline.SetAttributeValue(OmittedName, XmlText.Clean(exported.Omitted));
        }

        return outline;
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
