using System.Text.Json;
using BusyBirdNet.Core.Text;

namespace BusyBirdNet.Core.Queries;

/// <summary>The numbers of a post's replies, reposts and likes. They have Twitter's names in a status.</summary>
public static class Reception
{
    /// <summary>The query's fields, which are also the words that a card uses.</summary>
    public static IReadOnlyList<string> Fields { get; } = ["replies", "reposts", "likes"];

    /// <summary>Of a repost, the count is that of the post that it repeats. An unknown count is 0.</summary>
    public static int CountOf(JsonElement status, string field)
    {
        var member = field switch
        {
            "replies" => "reply_count",
            "reposts" => "retweet_count",
            _ => "favorite_count",
        };
        return status.Shown().Field(member).WholeNumber() ?? 0;
    }
}

/// <summary>A test such as <c>likes:&gt;=10</c>.</summary>
internal sealed record CountCondition(string Field, Func<int, bool> Holds) : Query
{
    public override bool Matches(StatusFacts status) => Holds(Reception.CountOf(status.Json, Field));
}
