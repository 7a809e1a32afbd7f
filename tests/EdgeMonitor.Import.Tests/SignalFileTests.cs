using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Import.Layout;

namespace EdgeMonitor.Import.Tests;

public sealed class SignalFileTests : IDisposable
{
    private static readonly Instant Ten = Instant.FromSeconds(10),
        Twenty = Instant.FromSeconds(20);

    private readonly TempFolder _folder = new();
    private readonly List<string> _warnings = [];

    [Theory]
    [InlineData("time,sensor,value\n10,t1,-18.5\n")]
    [InlineData("\uFEFFValue;Sensor;Time\r\n\r\n-18,5; t1 ;10\r\n;;\r\n")]
    [InlineData("time\tsensor\tvalue\n10\t\"t1\"\t-18.5")]
    [InlineData("date,t1\n10,-18.5\n")]
    public void Reads_a_reading_in_each_layout(string text) =>
        Assert.Equal([Signal.Reading(Ten, "t1", -18.5)], Read(text));

    [Fact]
    public void A_sighting_may_say_where_its_item_is_bound() =>
        Assert.Equal(
            [Signal.Sighting(Ten, "a", "scan", destination: "7"), Signal.Sighting(Twenty, "a", "7")],
            Read("id,timestamp,location,destination\n" + "a,10,scan,7\n" + "a,20,7,\n")
        );

    [Fact]
    public void A_lone_value_column_takes_the_name_of_the_file() =>
        Assert.Equal([Signal.Reading(Ten, "room", 4)], Read("timestamp,value\n10,4\n"));

    [Fact]
    public void An_empty_cell_in_a_sensors_column_is_a_gap()
    {
        Assert.Equal(
            [Signal.Reading(Ten, "a", 1), Signal.Reading(Twenty, "a", 2), Signal.Reading(Twenty, "b", 3)],
            Read("time,a,b\n10,1,\n20,2,3\n")
        );
        Assert.Empty(_warnings);
    }

    [Theory]
    [InlineData("time,t1\n10,4\n", "Unknown Unknown")]
    [InlineData("time,temperature\n10,4\n", "Temperature Unknown")]
    [InlineData("time,air (°F)\n10,41\n", "Temperature Celsius")]
    [InlineData("time,t1\n10,4 °C\n", "Temperature Celsius")]
    [InlineData("time,humidity\n10,55\n", "Humidity Unknown")]
    [InlineData("time,RH (%)\n10,55\n", "Humidity Percent")]
    [InlineData("time,battery (%)\n10,55\n", "Unknown Unknown")]
    [InlineData("time,sensor,value,unit\n10,a,4,°C\n10,b,990,hPa\n", "Temperature Celsius", "Unknown Unknown")]
    [InlineData(
        "time,device,type,value\n10,a,temperature,4\n10,a,humidity,55\n",
        "Temperature Unknown",
        "Humidity Unknown"
    )]
    public void A_reading_says_what_the_file_tells_of_it(string text, params string[] measures) =>
        Assert.Equal(
            measures,
            Read(text, new() { TakesAnyQuantity = true })
                .Select(signal => $"{signal.Measure.Measurand} {signal.Measure.Unit}")
        );

    [Fact]
    public void A_reading_has_the_unit_that_it_was_converted_to()
    {
        var signals = Read("time,air (°C)\n10,5\n", new() { UnitOf = _ => TemperatureUnit.Fahrenheit });

        Assert.Equal(
            [Signal.Reading(Ten, "air (°C)", 41, new(Measurand.Temperature, ReadingUnit.Fahrenheit))],
            signals
        );
    }

    [Fact]
    public void Reads_edges_and_sightings()
    {
        Assert.Equal(
            [Signal.Edge(Ten, "pe1", true), Signal.Edge(Twenty, "pe1", false)],
            Read("time,eye,blocked\n10,pe1,1\n20,pe1,False\n")
        );
        Assert.Equal([Signal.Sighting(Ten, "A17", "B")], Read("id,timestamp,location\nA17,10,B\n"));
    }

    [Fact]
    public void A_bad_row_is_named_by_its_line_and_the_next_is_read()
    {
        Assert.Equal(
            [Signal.Reading(Twenty, "t1", 2)],
            Read("time,sensor,value\nsoon,t1,1\n10,t1,NaN\n10,t1,-18,5\n20,t1,2\n")
        );
        Assert.Collection(
            _warnings,
            first => Assert.Matches("room.csv:2: .*time.*'soon'", first),
            second => Assert.Matches("room.csv:3: .*number.*'NaN'", second),
            third => Assert.Matches("room.csv:4: .*decimal comma", third)
        );
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("time,sensor,value\n", "no rows")]
    [InlineData("%PDF-1.4", "export it as CSV")]
    [InlineData("PK\u0003\u0004 and then nothing", "not a readable table")]
    [InlineData("name,value\nt1,4\n", "--time-column")]
    [InlineData("time,humidity\n10,55\n", "--column")]
    public void An_unusable_file_is_refused_with_the_cause(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(text)).Message);

    public void Dispose() => _folder.Dispose();

    private List<Signal> Read(string text, SignalOptions? options = null)
    {
        using var file = new SignalFile(_folder.Write("room.csv", text), options ?? new(), _warnings.Add);
        List<Signal> signals = [];
        while (file.TryRead(out var signal))
            signals.Add(signal);
        return signals;
    }
}
