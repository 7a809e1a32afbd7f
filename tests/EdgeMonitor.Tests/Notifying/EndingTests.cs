namespace EdgeMonitor.Tests.Notifying;

public sealed class EndingTests : IDisposable
{
    private const string Back = "no longer above 8 °C after 1 h 25 min, now 4.0 °C";

    private readonly AlarmRig _site = new();

    [Theory]
    [InlineData("cold-room is out of service", "out of service")]
    [InlineData("cold-room: rear is out of service", "rear is out of service")]
    [InlineData($"cold-room is {Back}", Back)]
    public void An_end_that_fits_is_told_once_and_so_is_the_name(string message, string told)
    {
        var (headline, detail) = Ending(message);

        Assert.EndsWith($"Check the goods. Ended: {told}", headline);
        Assert.Empty(detail);
    }

    [Fact]
    public void A_long_end_loses_whole_clauses_in_the_headline_and_none_below_it()
    {
        const string Message = $"cold-room: wall-probe is {Back}; it reached 10.0 °C";

        var (headline, detail) = Ending(Message);

        Assert.EndsWith($"Ended: wall-probe is {Back}", headline);
        Assert.EndsWith(Message, detail);
    }

    public void Dispose() => _site.Dispose();

    private (string Headline, string Detail) Ending(string message)
    {
        using Person person = new(_site);
        var alarm = _site.Raise("cold-room");
        person.Wait(10);
        alarm.Clear(message, []);
        person.Wait(10);
        return (person.Told[^1].Headline, person.Told[^1].Detail);
    }
}
