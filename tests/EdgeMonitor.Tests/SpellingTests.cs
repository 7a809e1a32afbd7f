using EdgeMonitor.Core.Settings;

namespace EdgeMonitor.Tests;

public class SpellingTests
{
    private static readonly string[] Known = ["cold-room", "rear", "to", "x", "DAIRY", "compressor-running", "data"];

    [Theory]
    [InlineData("coldrom", "cold-room")]
    [InlineData("raer", "rear")]
    [InlineData("ot", "to")]
    [InlineData("X", "x")]
    [InlineData("diary", "DAIRY")]
    [InlineData("compresor_runing", "compressor-running")]
    public void A_slip_gets_the_word_that_was_meant(string typed, string meant) =>
        Assert.Equal(meant, Spelling.Nearest(typed, Known));

    [Theory]
    [InlineData("dor")]
    [InlineData("banana")]
    [InlineData("y")]
    [InlineData("")]
    [InlineData("warm-room")]
    [InlineData("compressor-stopped")]
    public void Another_word_gets_no_suggestion(string typed) => Assert.Null(Spelling.Nearest(typed, Known));
}
