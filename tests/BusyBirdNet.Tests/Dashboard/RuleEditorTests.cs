using Bunit;
using BusyBirdNet.Core.Queries;
using BusyBirdNet.Dashboard.Rules;
using BusyBirdNet.Dashboard.Searching;

namespace BusyBirdNet.Tests.Dashboard;

public sealed class RuleEditorTests : ComponentTest
{
    [Fact]
    public async Task Typing_previews_the_matches_or_the_error_and_saving_can_apply_the_rule()
    {
        await Api.AddManyAsync(4);
        var list = Context.Render<RuleList>(with => with.Add(it => it.TimelineId, 1));
        Task TypeQueryAsync(string query) =>
            list.InvokeAsync(() => list.Find("#bb-when").InputAsync(new() { Value = query }));
        await PressAsync(list, "Add a rule");
        await TypeQueryAsync("(from:author0");
        await ShowsAsync(
            list,
            ".bb-matches",
            "The query has an error at character 1, at '(from:author0': this bracket is never closed."
        );
        await TypeQueryAsync("from:author0");
        await ShowsAsync(
            list,
            ".bb-matches p, .bb-matches bdi",
            "2 statuses stored now would match. | Status s0 | Status s3"
        );

        await TypeAsync(list, "By", "3");
        await PressAsync(list, "Save and apply to unread");
        await ShowsAsync(list, ".bb-rule, .bb-outcome", "from:author0 → raise by 3 | 2 statuses changed.");
        await PressAsync(list, "Apply the rules to unread statuses");
        await ShowsAsync(list, ".bb-outcome", "No status changed.");
        Assert.Equal(["s0", "s3"], await Api.IdsAsync("min_level=3"));
    }

    [Fact]
    public async Task Rules_are_reordered_edited_and_removed()
    {
        await Api.PutAsync(
            "api/rules",
            """{"rules":[{"when":"a","drop":true},{"when":"b","setLevel":2,"star":true}]}"""
        );
        var list = Context.Render<RuleList>();
        await PressAsync(list, "Run later");
        await ShowsAsync(list, ".bb-rule", "b → set level 2, star | a → drop");
        await PressAsync(list, "Edit");
        await TypeAsync(list, "Then", "");
        await SubmitAsync(list);
        await ShowsAsync(list, ".bb-rule", "b → star | a → drop");
        await PressAsync(list, "Remove");
        await ShowsAsync(list, ".bb-rule", "a → drop");
    }

    [Fact]
    public void Highlights_follow_the_folding_and_leave_markup_as_text()
    {
        const string Card =
            """<li><div class="bb-plain">&lt;b&gt; Café Nord, 東京都 fog <a href="cafe">v12</a></div></li>""";

        var marked = Highlights.Mark(Card, Query.Parse(@"""cafe nord"" nord (東京 OR /V\d+/) -fog"));

        Assert.Equal(
            """<li><div class="bb-plain">&lt;b&gt; <mark>Café Nord</mark>, <mark>東京</mark>都 fog <a href="cafe"><mark>v12</mark></a></div></li>""",
            marked
        );
    }
}
