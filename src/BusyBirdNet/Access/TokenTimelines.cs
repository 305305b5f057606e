using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Access;

/// <summary>Keeps a limited token with its timelines, and from whichever timelines take their names later.</summary>
internal sealed class TokenTimelines(AccessFile file) : ITimelineReferrer
{
    public Task<Action?> ReleaseNameAsync(Timeline timeline, string? newName)
    {
        var affected = file.Read().Tokens.Where(token => token.Timelines.Contains(timeline.Name)).ToList();
        if (affected.Count == 0)
        {
            return Task.FromResult<Action?>(null);
        }

        // A token with no names left would be for all timelines. No timeline can have a name with a slash.
        var replacement = newName ?? $"{timeline.Name}/deleted";
        Replace([.. affected.Select(token => WithName(token, timeline.Name, replacement))]);
        return Task.FromResult<Action?>(() => Replace(affected));
    }

    private static Token WithName(Token token, string oldName, string newName) =>
        token with
        {
            Timelines = [.. token.Timelines.Select(name => name == oldName ? newName : name).Distinct()],
        };

    private void Replace(List<Token> replacements)
    {
        Token Replaced(Token token) => replacements.Find(replacement => replacement.Id == token.Id) ?? token;

        file.Update(records => records with { Tokens = [.. records.Tokens.Select(Replaced)] });
    }
}
