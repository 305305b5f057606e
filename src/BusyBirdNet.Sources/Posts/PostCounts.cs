namespace BusyBirdNet.Sources.Posts;

/// <summary>How others had answered a post when it was fetched. Null is what its network does not say.</summary>
internal readonly record struct PostCounts(int? Replies, int? Reposts, int? Likes);
