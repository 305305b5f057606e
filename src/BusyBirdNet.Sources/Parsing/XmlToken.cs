namespace BusyBirdNet.Sources.Parsing;

/// <summary>The parts into which the <see cref="XmlScanner"/> cuts a document.</summary>
internal enum TokenKind
{
    Text,
    CData,
    StartTag,
    EndTag,
    SelfClosingTag,
    EntityDeclaration,
}

/// <summary>A part of a document, by its indices. For CDATA they are those of its content.</summary>
/// <param name="Name">A tag's name, as written.</param>
internal readonly record struct XmlToken(TokenKind Kind, int Start, int End, string Name = "")
{
    public bool StartsElement => Kind is TokenKind.StartTag or TokenKind.SelfClosingTag;
}
