using EdgeMonitor.Core.Text;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Import.Layout;

namespace EdgeMonitor.Import.Tests;

/// <summary>Files in which a first impression misleads. In the texts a bar ends a line.</summary>
public sealed class EvidenceTests : IDisposable
{
    private static readonly DateTime Start = new(2026, 2, 17, 9, 0, 0);

    private readonly TempFolder _folder = new();
    private readonly List<string> _warnings = [];
    private string _understood = "";

    [Theory]
    [InlineData("time,temperature,tilt x,wakeups", "{0:s},{1},0.0{2},17", "temperature")]
    [InlineData("time,Temperature,Vcell", "{0:s},{1},301{2}", "Temperature")]
    [InlineData("time,Temp,temp_status", "{0:s},{1},{2}", "Temp")]
    [InlineData("time,Air (°C),DP_Celsius", "{0:s},{1},-7.{2}", "Air (°C)")]
    [InlineData("time,actual temperature,temperature", "{0:s},{1},2", "actual temperature")]
    [InlineData("time;Ta;Solar;Course|;;W/m^2;grad", "{0:s};{1};2{2};1{2}", "Ta")]
    [InlineData("time,sensor,type,value", "{0:s},a,Sample,{1}", "a")]
    [InlineData("time,sensor,type,value", "{0:s},a,PT100,{1}", "a")]
    [InlineData("time,entity_id,kind,value", "{0:s},a,zigbee,{1}|{0:s},a_battery,zigbee,9{2}", "a")]
    [InlineData("time,fridge,humidity", "{0:s},{1},5{2}", "fridge")]
    [InlineData("created,field1,latitude,height", "{0:s},{1},,", "field1")]
    [InlineData("", "{3},{0:yyyy-MM-dd},{0:HH:mm},{1},", "export")]
    [InlineData("#1;Date form:;d.m.y|#2;Time form:;h|##;Curve;Air (°C)", "{3};{0:s};{1};21.5;900", "export")]
    [InlineData("Marks:|;No;T;Date time|Data:|;Date time;T;Beyond", ";{0:s};{1};", "T")]
    public void Only_the_temperature_is_read(string header, string row, string sensor)
    {
        var readings = Read(Rows(header, row));

        Assert.Equal(Enumerable.Range(0, 10).Select(n => (sensor, Start.AddMinutes(5 * n), Celsius(n))), readings);
        Assert.DoesNotContain("'height'", _understood);
        Assert.DoesNotContain("'No'", _understood);
    }

    // The dew points are from a psychrometric table.
    [Fact]
    public void A_dew_point_is_known_by_its_values_whatever_it_is_called()
    {
        string[] rows = ["20,50,9.3", "20,60,12.0", "25,50,13.9", "10,70,4.8", "30,40,14.9", "15,80,11.6"];
        var text = "time,A (°C),RH (%),B (°C)|" + string.Join('|', rows.Select((row, n) => $"{n}0,{row}"));

        Assert.Equal(["A (°C)"], Sensors(text));
        Assert.Equal(["A (°C)", "B (°C)"], Sensors(text.Replace("13.9", "17.2")));
    }

    [Fact]
    public void A_deviation_from_the_set_point_is_known_by_its_values()
    {
        string[] rows = ["-19.2,-20,0.8", "-18.7,-20,1.3", "-20.4,-20,-0.4", "-19.9,-20,0.1", "-17.5,-20,2.5"];
        var text = "time,A (°C),Set point (°C),B (°C)|" + string.Join('|', rows.Select((row, n) => $"{n}0,{row}"));

        Assert.Equal(["A (°C)"], Sensors(text));
        Assert.Equal(["A (°C)", "B (°C)"], Sensors(text.Replace("1.3", "1.9")));
    }

    [Theory]
    [InlineData("time,field1,field2", "{0:s},{1},6{2}")]
    [InlineData("time,Ta,rain,humidity", "{0:s},{1},0.{2},6{2}")]
    [InlineData("time,Ta,rain", "{0:s},{1},0.{2}")]
    [InlineData("time,bearing,humidity", "{0:s},2{2}0,6{2}")]
    public void Unnamed_columns_that_may_be_anything_are_asked_about(string header, string row) =>
        Assert.Contains("choose with --column", Refusal(Rows(header, row)));

    [Theory]
    [InlineData("time,dairy,meat", "{0:s},{1},-1{2}.375")]
    [InlineData("time,fridge,freezer,humidity", "{0:s},{1},-1{2},6{2}")]
    [InlineData("time,oven 1,oven 2", "{0:s},18{2}.5,18{2}")]
    [InlineData("time,fridge temp,freezer temp", "{0:s},{1},-18")]
    [InlineData("time,outside temp,temp", "{0:s},{1},4.5")]
    public void Two_probes_stay_two(string header, string row) => Assert.Equal(2, Sensors(Rows(header, row)).Count);

    [Fact]
    public void A_clock_column_with_an_offset_is_read() =>
        Assert.Equal(Start.AddHours(3), Read(Rows("date,stamp,temp", "{0:yyyy-MM-dd},{0:HH:mm:ss}-0300,{1}"))[0].Time);

    [Theory]
    [InlineData("Date,\"Time, GMT+01:00\",Temp", "{0:dd.MM.yyyy},{0:hh:mm} fm,{1}", "'Time, GMT+01:00'")]
    [InlineData("Date,Klokke,Temp", "{0:dd.MM.yyyy},{0:hh:mm} fm,{1}", "'Klokke'")]
    [InlineData("Date,Temp", "{0:dd.MM.yyyy},{1}", "midnight")]
    public void Rows_are_never_all_put_at_midnight(string header, string row, string named) =>
        Assert.Contains(named, Refusal(Rows(header, row)));

    [Theory]
    [InlineData("{0:MM.dd.yy HH:mm},4")]
    [InlineData("{0:dd.MM.yy HH:mm},4")]
    [InlineData("{0:MM/dd/yyyy HH:mm},4")]
    public void The_order_of_dates_is_the_one_that_runs_on_through_a_late_midnight(string row)
    {
        var times = Enumerable.Range(0, 4000).Select(n => new DateTime(2026, 4, 7, 15, 0, 0).AddSeconds(10 * n));
        var lines = times.Select(time => string.Format(null, row.Replace("mm}", "mm:ss}"), time));

        Assert.Equal(times, Read($"time,temp|{string.Join('|', lines)}").Select(reading => reading.Time));
    }

    [Fact]
    public void Two_recordings_a_month_apart_keep_the_day_first() =>
        Assert.Equal(
            new DateTime(2026, 6, 3, 10, 0, 0),
            Read("time,temp|03.05.26 10:00,4|03.05.26 10:10,4|03.06.26 10:00,4")[2].Time
        );

    [Fact]
    public void A_months_jump_against_the_headers_order_is_refused() =>
        Assert.Contains(
            ":4: the time jumps by a month",
            Refusal("time (dd.mm.yy),temp|04.07.26 23:40,4|04.07.26 23:50,4|04.08.26 00:00,4")
        );

    [Theory]
    [InlineData("humidity", "temperature", 3100, "a temperature")]
    [InlineData("temperature", "humidity", 0, "a")]
    public void A_quantity_that_starts_late_is_kept_apart(string first, string second, int from, string sensor)
    {
        var rows = Enumerable.Range(0, 6200).Select(n => $"{n % 3100},{n},{(n < 3100 ? first : second)},a");

        var readings = Read($"time,value,metric,device|{string.Join('|', rows)}");

        Assert.Equal(Enumerable.Range(from, 3100), readings.Select(reading => (int)reading.Value));
        Assert.All(readings, reading => Assert.Equal(sensor, reading.Sensor));
    }

    [Fact]
    public void A_second_logger_that_starts_late_is_not_merged_into_the_first()
    {
        var rows = Enumerable.Range(0, 6200).Select(n => $"{n % 3100 * 60},4.5,{(n < 3100 ? "north" : "south")}");

        Assert.Contains(
            "'Lager' changes from 'north' to 'south'",
            Refusal($"time,temp,Lager|{string.Join('|', rows)}")
        );
    }

    [Fact]
    public void A_column_that_stops_looking_like_a_switch_is_pointed_out()
    {
        Read($"time,a,b|{string.Concat(Enumerable.Range(0, 3100).Select(n => $"{n},4.5,0|"))}3100,4.5,7.5");

        Assert.Matches(":3102: 'b' is left alone .*'7.5'", Assert.Single(_warnings));
    }

    [Theory]
    [InlineData("A A B B B C D D A", "Temp")]
    [InlineData("A B C D A B C D A", "A B C D")]
    [InlineData("A B C D A B", "A B C D")]
    [InlineData("A A A B B B", "A B")]
    public void Places_along_a_route_are_not_sensors(string places, string sensors)
    {
        var rows = places.Split(' ').Select((place, n) => $"{Start.AddMinutes(n):s},{place},{Celsius(n)}");

        Assert.Equal(sensors.Split(' '), Sensors($"time,Location,Temp|{string.Join('|', rows)}"));
    }

    [Fact]
    public void Rooms_whose_rows_follow_one_another_are_sensors()
    {
        var rows = Enumerable.Range(0, 12).Select(n => $"{Start.AddHours(n % 3).AddMinutes(n):s},R{n / 3},4.5");

        Assert.Equal(["R0", "R1", "R2", "R3"], Sensors($"time,Location,Temp|{string.Join('|', rows)}"));
    }

    [Fact]
    public void Vehicles_are_told_apart_by_their_names_and_not_by_their_places()
    {
        var rows = Enumerable.Range(0, 24).Select(n => $"{Start.AddMinutes(n / 2):s},T{n % 2},P{n % 2}{n / 6},4.5");

        Assert.Equal(["T0", "T1"], Sensors($"time,Vehicle,Location,Temp|{string.Join('|', rows)}"));
    }

    [Fact]
    public void Daily_summaries_are_refused_as_such()
    {
        var days = Enumerable.Range(1, 4).Select(day => $" Day: 2026-02-0{day}| Min: +2.5, at: 03:1{day}| Mean: 4|");

        var refusal = Refusal($"Logger: 7|{string.Concat(days)}");

        Assert.Contains("only daily summaries", refusal);
        Assert.DoesNotContain("--", refusal);
    }

    [Theory]
    [InlineData("Kühl 1", "Ku\u0308hl\u00A01")]
    [InlineData("Việt й", "Vie\u0323\u0302t и\u0306\u200B")]
    [InlineData("냉동 ガ", "\u1102\u1162\u11BC\u1103\u1169\u11BC\u3000カ\u3099")]
    public void Two_spellings_of_a_name_are_one_sensor(string usual, string other)
    {
        Assert.Equal([usual], Sensors($"time,sensor,value|10,{usual},4|20,{other},5"));
        Assert.Equal([usual], Sensors($"time,{other}|10,4"));
    }

    public void Dispose() => _folder.Dispose();

    private static double Celsius(int row) => 3 + (row * 0.125);

    /// <summary>Ten rows. The pattern gets the time, a temperature, a changing digit and the row's number.</summary>
    private static string Rows(string header, string row)
    {
        var rows = Enumerable
            .Range(0, 10)
            .Select(n => string.Format(null, row, Start.AddMinutes(5 * n), Celsius(n), n * 7 % 10, n + 1));
        return string.Join('|', rows.Prepend(header)).TrimStart('|');
    }

    private string Refusal(string text) => Assert.Throws<InputException>(() => Read(text)).Message;

    private List<string> Sensors(string text) => [.. Read(text).Select(reading => reading.Sensor).Distinct()];

    private List<(string Sensor, DateTime Time, double Value)> Read(string text)
    {
        var path = _folder.Write("export.csv", text.Replace('|', '\n'));
        using SignalFile file = new(path, new SignalOptions(), _warnings.Add);
        _understood = file.Understood;
        List<(string, DateTime, double)> readings = [];
        while (file.TryRead(out var signal))
            readings.Add((signal.Subject, new Calendar(TimeZoneInfo.Utc).ToUtc(signal.Time).DateTime, signal.Value));
        return readings;
    }
}
