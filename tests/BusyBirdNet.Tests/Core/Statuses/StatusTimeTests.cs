using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Core.Timelines;

namespace BusyBirdNet.Tests.Core.Statuses;

public sealed class StatusTimeTests
{
    [Theory]
    [InlineData("Sat Feb 02 17:38:12 +0900 2013", "Sat Feb 02 17:38:12 +0900 2013")]
    [InlineData("Sat, 02 Feb 2013 17:38:12 -0330", "Sat Feb 02 17:38:12 -0330 2013")]
    [InlineData("Sat Feb  2 17:38:12 JST 2013", "Sat Feb 02 17:38:12 +0900 2013")]
    [InlineData("Mon Feb 02 17:38:12 +0000 2013", "Sat Feb 02 17:38:12 +0000 2013")]
    [InlineData("2 Feb 13 17:38 EST", "Sat Feb 02 17:38:00 -0500 2013")]
    [InlineData("sat,2 FEB 2013 17:38:12 z", "Sat Feb 02 17:38:12 +0000 2013")]
    [InlineData("Saturday, 02-Feb-99 17:38:12 GMT", "Tue Feb 02 17:38:12 +0000 1999")]
    [InlineData("Sat, 02 Feb 2013 17:38:12 +0100 (CET)", "Sat Feb 02 17:38:12 +0100 2013")]
    [InlineData("2013-02-02T17:38:12.987654321+09:00", "Sat Feb 02 17:38:12 +0900 2013")]
    [InlineData("2013-02-02 17:38:12+09", "Sat Feb 02 17:38:12 +0900 2013")]
    [InlineData("20130202T173812Z", "Sat Feb 02 17:38:12 +0000 2013")]
    [InlineData("2013-W05-6T17:38Z", "Sat Feb 02 17:38:00 +0000 2013")]
    [InlineData("2013-033T24:00:00Z", "Sun Feb 03 00:00:00 +0000 2013")]
    [InlineData("2016-12-31T23:59:60Z", "Sat Dec 31 23:59:59 +0000 2016")]
    [InlineData("1359794292", "Sat Feb 02 08:38:12 +0000 2013")]
    [InlineData("1359794292999", "Sat Feb 02 08:38:12 +0000 2013")]
    [InlineData("1701011000", "Sun Nov 26 15:03:20 +0000 2023")]
    [InlineData("2013-07-02T17:38:12", "Tue Jul 02 17:38:12 -0400 2013")]
    [InlineData("2013-02-02", "Sat Feb 02 00:00:00 -0500 2013")]
    [InlineData("2013-03-10 02:30", "Sun Mar 10 03:30:00 -0400 2013")]
    public void A_date_comes_back_in_one_form_with_its_offset(string given, string expected) =>
        Assert.Equal(expected, StatusTime.Format(StatusTime.Parse(given, TimeZones.Find("America/New_York")!)!.Value));

    [Theory]
    [InlineData("")]
    [InlineData("yesterday")]
    [InlineData("2013")]
    [InlineData("03/04/2026")]
    [InlineData("2013-02-30")]
    [InlineData("2013-02-02T25:00:00Z")]
    [InlineData("2013-02-02T10:00:00+15:00")]
    [InlineData("0001-01-01T00:00:00+09:00")]
    [InlineData("Sat Foo 02 17:38:12 +0900 2013")]
    [InlineData("Sat, 02 Feb 2013 17:38:12 IST")]
    [InlineData("999999999999999")]
    public void What_is_no_date_is_not_guessed_at(string given) =>
        Assert.Null(StatusTime.Parse(given, TimeZones.Find("UTC")!));
}
