using System.Text.Json;
using System.Text.Json.Nodes;
using System.Xml;
using System.Xml.Linq;
using BusyBirdNet.Sources.Parsing;

namespace BusyBirdNet.Sources.Twitter;

/// <summary>Turns v1's XML into the JSON that says the same, so that one mapper reads both.</summary>
internal static class TwitterXml
{
    private static readonly string[] Lists =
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
    private static readonly JsonSerializerOptions Writing = new() { MaxDepth = 1024 };
    private static readonly XmlReaderSettings Reading = new()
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
            // Checked in a pass of its own, as a tree is slow to build when it is very deep.
            using (var scout = XmlReader.Create(new StringReader(text), Reading))
            {
                while (scout.Read())
                {
                    if (scout.Depth > maxDepth)
                    {
                        throw LenientParser.TooDeep(maxDepth);
                    }
                }
            }

            using var reader = XmlReader.Create(new StringReader(text), Reading);
            var root = XElement.Load(reader);
            var json = root.Name.LocalName is "delete" or "limit"
                ? new JsonObject { [root.Name.LocalName] = Convert(root) }
                : Convert(root);
            return JsonSerializer.SerializeToElement(json, Writing);
        }
        catch (XmlException fault)
        {
            throw new SourceException($"The answer is not XML, or is cut off, at line {fault.LineNumber}.");
        }
    }

    private static JsonNode? Convert(XElement element)
    {
        if (Lists.Contains(element.Name.LocalName))
        {
            return new JsonArray([.. element.Elements().Select(Convert)]);
        }

        if (!element.HasElements && element.Name.LocalName != "enclosure")
        {
            return element.Value.Length > 0 ? element.Value : null;
        }

        var json = new JsonObject();
        foreach (var attribute in element.Attributes().Where(attribute => !attribute.IsNamespaceDeclaration))
        {
            json[attribute.Name.LocalName] = attribute.Value;
        }

        foreach (var child in element.Elements())
        {
            json[
                child.Name.NamespaceName.Contains("status.net", StringComparison.Ordinal)
                    ? $"statusnet_{child.Name.LocalName}"
                    : child.Name.LocalName
            ] = Convert(child);
        }

        if (element.Attribute("start") is { } start)
        {
            json["indices"] = new JsonArray(start.Value, element.Attribute("end")?.Value);
        }

        if (
            element.Name.LocalName == "geo"
            && element.Elements().FirstOrDefault(child => child.Name.LocalName == "point")?.Value.Split(' ')
                is [var north, var east]
        )
        {
            json["coordinates"] = new JsonArray(north, east);
        }

        return json;
    }
}
