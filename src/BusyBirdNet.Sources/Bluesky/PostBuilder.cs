using System.Text.Json;
using System.Text.Json.Nodes;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Posts;
using BusyBirdNet.Sources.Sending;

namespace BusyBirdNet.Sources.Bluesky;

/// <summary>Builds the record of a post, and uploads the pictures that it refers to.</summary>
internal sealed class PostBuilder(SendContext context, BlueskyRepository repository)
{
    public static DraftField LinkCardField { get; } =
        new("linkCard", "Link card")
        {
            Hint = "Fetches the first link's page, to show its title and picture.",
            Choices = ["yes", "no"],
        };

    public async Task<JsonObject> BuildAsync(SendOperation operation)
    {
        var draft = operation.Draft;
        var text = draft.Text ?? "";
        var record = new JsonObject { ["text"] = text };

        var facets = await RichText.BuildFacetsAsync(text, repository.ResolveHandleAsync);
        if (facets.Count > 0)
        {
            record["facets"] = facets;
        }

        if (draft[DraftField.Language.Name] is { } language)
        {
            record["langs"] = new JsonArray(language);
        }

        if (operation.Id is not null)
        {
            record["reply"] = await BuildReplyAsync(operation.Id);
        }

        if (await BuildEmbedAsync(operation) is { } embed)
        {
            record["embed"] = embed;
        }

        return record;
    }

    private static JsonObject Embed(string type, string name, JsonNode content) =>
        new() { ["$type"] = $"app.bsky.embed.{type}", [name] = content };

    /// <summary>
    /// The post is read from the network and not from the stored status, which a script may have written. The server
    /// takes a reply or quote that is not allowed, and then shows it to nobody.
    /// </summary>
    private async Task<JsonElement> ReadOpenPostAsync(string uri, string closedFlag, string refusal)
    {
        var post = await repository.FindPostAsync(uri) ?? throw BlueskyRepository.PostIsGone();
        var author = post.Field("author").Field("viewer");
        if (author.Flag("blockedBy") || author.Text("blocking") is not null)
        {
            throw new SourceException("There is a block between this account and the post's author.");
        }

        if (post.Field("viewer").Flag(closedFlag))
        {
            throw new SourceException(refusal);
        }

        return post;
    }

    private async Task<JsonObject> BuildReplyAsync(string parentUri)
    {
        var parent = await ReadOpenPostAsync(
            parentUri,
            "replyDisabled",
            "This thread is closed to replies from this account."
        );
        var root = parent.Field("record").Field("reply").Field("root");
        return new JsonObject
        {
            ["root"] = BlueskyRepository.ReferenceTo(root.IsAbsent() ? parent : root),
            ["parent"] = BlueskyRepository.ReferenceTo(parent),
        };
    }

    private async Task<JsonObject?> BuildEmbedAsync(SendOperation operation)
    {
        var quote = operation.QuotedId is null ? null : await BuildQuoteAsync(operation.QuotedId);
        var draft = operation.Draft;
        var media = draft.Pictures.Count > 0 ? await BuildPicturesAsync(draft.Pictures) : await BuildCardAsync(draft);
        if (quote is null || media is null)
        {
            return quote ?? media;
        }

        var both = Embed("recordWithMedia", "record", quote);
        both["media"] = media;
        return both;
    }

    private async Task<JsonObject> BuildQuoteAsync(string uri)
    {
        var quoted = await ReadOpenPostAsync(
            uri,
            "embeddingDisabled",
            "The author does not allow this post to be quoted."
        );
        return Embed("record", "record", BlueskyRepository.ReferenceTo(quoted));
    }

    private async Task<JsonObject> BuildPicturesAsync(IReadOnlyList<DraftPicture> pictures)
    {
        var images = new JsonArray();
        foreach (var picture in pictures)
        {
            var blob = await repository.UploadAsync(picture.Bytes, picture.Type);
            var image = new JsonObject { ["image"] = blob, ["alt"] = picture.Alt };

            // Without this, Bluesky shows the picture in a square.
            if (PictureHeader.Read(picture.Bytes) is { Width: > 0, Height: > 0 } header)
            {
                image["aspectRatio"] = new JsonObject { ["width"] = header.Width, ["height"] = header.Height };
            }

            images.Add(image);
        }

        return Embed("images", "images", images);
    }

    // A bare domain gets no card: it may be a file's name, such as notes.md, and its site a stranger's.
    private async Task<JsonObject?> BuildCardAsync(Draft draft)
    {
        var link = TextLinks.Find(draft.Text ?? "").Find(link => !link.IsBare);
        if (draft[LinkCardField.Name] == "no" || WebAddress.Parse(link?.Address) is not { } address)
        {
            return null;
        }

        if (await new LinkPreviewFetcher(context.Poll).FetchAsync(address) is not { } preview)
        {
            return null;
        }

        var card = new JsonObject
        {
            ["uri"] = link!.Address,
            ["title"] = preview.Title,
            ["description"] = preview.Description,
        };
        if (preview.Picture is not null && await TryUploadAsync(preview.Picture) is { } thumbnail)
        {
            card["thumb"] = thumbnail;
        }

        return Embed("external", "external", card);
    }

    private async Task<JsonObject?> TryUploadAsync(Payload picture)
    {
        try
        {
            return await repository.UploadAsync(picture.Bytes, picture.Type!);
        }
        catch (SourceException)
        {
            return null;
        }
    }
}
