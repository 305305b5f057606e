using System.Text.Json;
using BusyBirdNet.Core.Text;
using BusyBirdNet.Sources.Posts;

namespace BusyBirdNet.Sources.Bluesky;

/// <summary>A mark that a labeler, or the author, has put on a post or an account.</summary>
/// <param name="IsOnProfile">It is about the author's picture or description, and not about the posts.</param>
internal sealed record Label(string? Labeler, string Value, bool IsOnProfile)
{
    /// <summary>The labels on a post and on its author, less those that their labeler has negated.</summary>
    public static IEnumerable<Label> AllOn(JsonElement post)
    {
        var labels = post.Items("labels").Concat(post.Field("author").Items("labels"));
        var byNegation = labels.ToLookup(label => label.Flag("neg"), Read);
        var applied = byNegation[false];
        var negated = byNegation[true];
        return applied.Except(negated);
    }

    private static Label Read(JsonElement label)
    {
        var isOnProfile = label.Text("uri")?.EndsWith("/app.bsky.actor.profile/self", StringComparison.Ordinal) == true;
        return new Label(label.Text("src"), label.Text("val") ?? "", isOnProfile);
    }
}
