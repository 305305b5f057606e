using System.Text.Json;
using System.Text.Json.Nodes;
using System.Xml;
using System.Xml.Linq;
using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Sources.Twitter;

/// <summary>Turns v1's XML into the JSON that says the same, so that one mapper reads both.</summary>
internal static class TwitterXml
{
    private static readonly string[] ListElements =
    [
        "statuses",
        "direct-messages",
        "direct_messages",
        "nil-classes",
        "urls",
        "hashtags",
        "user_mentions",
        "media",
        "attachments",
    ];

    private static readonly JsonSerializerOptions JsonOptions = new() { MaxDepth = 1024 };

    private static readonly XmlReaderSettings ReaderSettings = new()
    {
        DtdProcessing = DtdProcessing.Ignore,
        XmlResolver = null,
        CheckCharacters = false,
    };

    /// <summary>The content of the root element. A notice in a stream keeps its name, as it has it in JSON.</summary>
    public static JsonElement ToJson(ReadOnlySpan<byte> bytes, int maxDepth)
    {
        var text = Charsets.Decode(bytes, null).TrimStart();
        try
        {
            CheckDepth(text, maxDepth);

            using var reader = XmlReader.Create(new StringReader(text), ReaderSettings);
            var root = XElement.Load(reader);
            var isStreamNotice = root.Name.LocalName is "delete" or "limit";
            var json = isStreamNotice ? new JsonObject { [root.Name.LocalName] = ToNode(root) } : ToNode(root);
            return JsonSerializer.SerializeToElement(json, JsonOptions);
        }
        catch (XmlException error)
        {
            throw new SourceException($"The answer is not XML, or is cut off, at line {error.LineNumber}.");
        }
    }

    // The depth is checked in a pass of its own, as a tree is slow to build when it is very deep.
    private static void CheckDepth(string text, int maxDepth)
    {
        using var reader = XmlReader.Create(new StringReader(text), ReaderSettings);
        while (reader.Read())
        {
            if (reader.Depth > maxDepth)
            {
                throw LenientParser.TooDeep(maxDepth);
            }
        }
    }

    private static JsonNode? ToNode(XElement element)
    {
        if (ListElements.Contains(element.Name.LocalName))
        {
            return new JsonArray([.. element.Elements().Select(ToNode)]);
        }

        if (!element.HasElements && element.Name.LocalName != "enclosure")
        {
            return element.Value.Length > 0 ? element.Value : null;
        }

        return ToObject(element);
    }

    private static JsonObject ToObject(XElement element)
    {
        var json = new JsonObject();
        var attributes = element.Attributes().Where(attribute => !attribute.IsNamespaceDeclaration);
        foreach (var attribute in attributes)
        {
            json[attribute.Name.LocalName] = attribute.Value;
        }

        foreach (var child in element.Elements())
        {
            json[ToPropertyName(child.Name)] = ToNode(child);
        }

        // An entity's range is a pair of attributes in XML, and an array in JSON.
        if (element.Attribute("start") is { } start)
        {
            json["indices"] = new JsonArray(start.Value, element.Attribute("end")?.Value);
        }

        if (element.Name.LocalName == "geo")
        {
            var point = element.Elements().FirstOrDefault(child => child.Name.LocalName == "point");
            if (point?.Value.Split(' ') is [var latitude, var longitude])
            {
                json["coordinates"] = new JsonArray(latitude, longitude);
            }
        }

        return json;
    }

    private static string ToPropertyName(XName name)
    {
        if (name.NamespaceName.Contains("friendi.ca", StringComparison.Ordinal))
        {
            return $"friendica_{name.LocalName}";
        }

        var isStatusNet = name.NamespaceName.Contains("status.net", StringComparison.Ordinal);
        return isStatusNet ? $"statusnet_{name.LocalName}" : name.LocalName;
    }
}
