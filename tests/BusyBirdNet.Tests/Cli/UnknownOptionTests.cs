using BusyBirdNet.Cli;

namespace BusyBirdNet.Tests.Cli;

public sealed class UnknownOptionTests
{
    [Theory]
    [InlineData("--all", "ack", "home", "--all")]
    [InlineData("-a", "ack", "home", "1", "-a")]
    [InlineData("--all", "counts", "--all")]
    [InlineData("--force", "timeline", "remove", "--force")]
    [InlineData("--out", "backup", "--out=all.zip")]
    [InlineData("--opm", "export", "home", "-o", "--opm")]
    [InlineData("--tokn", "list", "home", "--tokn=a secret")]
    [InlineData("--all", "token", "revoke", "--all")]
    [InlineData(null, "ack", "home", "--", "--all")]
    [InlineData(null, "ack", "home", "-5", "--min-level", "-1")]
    [InlineData(null, "ack", "home", "--query", "-owl", "--source=--odd")]
    [InlineData(null, "post", "home", "-ish, as they say")]
    [InlineData(null, "export", "home", "-o", "-")]
    public void A_mistyped_option_is_named_and_nothing_else_is(string? expected, params string[] args) =>
        Assert.Equal(expected, UnknownOptions.Find(args, BusyBirdCommand.Parse(args)));
}
