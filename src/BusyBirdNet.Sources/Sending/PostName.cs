namespace BusyBirdNet.Sources.Sending;

/// <summary>
/// How a client names a post: a stored one by <paramref name="Status"/>, or any by its network's <paramref name="Id"/>.
/// </summary>
/// <param name="Timeline">Where the status is; without it, every timeline is tried.</param>
/// <param name="On">The account whose server the id is of; for a stored status, the account to use.</param>
public sealed record PostName(string? Timeline = null, string? Status = null, string? On = null, string? Id = null);
