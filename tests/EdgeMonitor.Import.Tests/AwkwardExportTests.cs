using EdgeMonitor.Core.Text;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Import.Layout;

namespace EdgeMonitor.Import.Tests;

/// <summary>Shapes of export that are easily misread. In the texts a bar ends a line; readings are written as day, UTC time and °C.</summary>
public sealed class AwkwardExportTests : IDisposable
{
    private const string Usual = "25 13:30 -20, 25 13:40 -15",
        Rows = "2026-01-25 13:30,-20|2026-01-25 13:40,-15";

    private static readonly SignalOptions InBerlin = new()
    {
        Reading = new() { Zone = TimeZoneInfo.FindSystemTimeZoneById("Europe/Berlin") },
    };

    private readonly TempFolder _folder = new();
    private readonly List<string> _warnings = [],
        _sensors = [];
    private string _understood = "";

    [Theory]
    [InlineData("2026年01月25日 13时30分00秒")]
    [InlineData("2026年1月25日(日) 午後1:30")]
    [InlineData("2026년 1월 25일 오후 1시 30분")]
    [InlineData("25/01/2026 1:30:00 p. m.")]
    [InlineData("25 janv. 2026 à 13h30")]
    [InlineData("25.01.2026 klo 13.30")]
    [InlineData("So, 25.01.2026 13:30")]
    [InlineData("25 января 2026 г. 13:30")]
    [InlineData("Sun Jan 25 2026 14:30:00 GMT+0100 (Central European Standard Time)")]
    [InlineData("20260125T133000Z")]
    [InlineData("202601251330")]
    [InlineData("=\"2026-01-25 13:30\"")]
    public void A_time_is_read_as_its_locale_writes_it(string time) =>
        Assert.Equal("25 13:30 -20", Read($"Time;Temp|{time};-20"));

    [Theory]
    [InlineData("Date,Time,Time Zone,Temp|01/25/2026,8:30 AM,-05:00,-20|01/25/2026,8:40 AM,-05:00,-15")]
    [InlineData("Time,Zone,Temp|2026-01-25 08:30,EST,-20|2026-01-25 08:40,EST,-15")]
    [InlineData("Time,Timezone,Temp|2026-01-25 14:30,Europe/Berlin,-20|2026-01-25 14:40,Europe/Berlin,-15")]
    [InlineData("Time zone:,(UTC+01:00) Amsterdam|Time,Temp|2026-01-25 14:30,-20|2026-01-25 14:40,-15")]
    [InlineData("Time zone: Eastern Standard Time|Time,Temp|2026-01-25 08:30,-20|2026-01-25 08:40,-15")]
    [InlineData("Start:,2026-01-25 13:30||Elapsed (s),Temp|0,-20|600,-15")]
    [InlineData("Start date:,01/25/2026|Start time:,1:30 PM||No,Elapsed time,Temp|1,00:00:00,-20|2,00:10:00,-15")]
    [InlineData("Date:,2026-01-25|Time,Temp|13:30,-20|13:40,-15")]
    [InlineData("Year,Month,Day,Hour,Minute,Temp|2026,1,25,13,30,-20|2026,1,25,13,40,-15")]
    [InlineData("time,year,month,day,Temp|1769347800,2026,1,25,-20|1769348400,2026,1,25,-15")]
    [InlineData("Year,DOY,Time,Temp|2026,25,1330,-20|2026,25,1340,-15")]
    [InlineData("Date,Time,Temp|20260125,133000,-20|20260125,134000,-15")]
    [InlineData("Uploaded,Measured,Temp|2026-01-26 09:00,2026-01-25 13:30,-20|2026-01-26 09:01,2026-01-25 13:40,-15")]
    [InlineData("\"time\",\"fridge\"|\"1\",2026-01-25 13:30,-20|\"2\",2026-01-25 13:40,-15")]
    public void The_time_is_found_wherever_it_is(string text) => Assert.Equal(Usual, Read(text));

    [Theory]
    [InlineData("Date,Time,Temp|25.01.2026,23:40,1|,23:50,2|26.01.2026,00:00,3|,00:10,4")]
    [InlineData("Date,Time,Temp|25.01.2026,23:40,1|,23:50,2|,00:00,3|,00:10,4")]
    [InlineData("Time,Temp|26-Jan-25 23:40,1|26-Jan-25 23:50,2|26-Jan-26 00:00,3|26-Jan-26 00:10,4")]
    public void Days_follow_one_another(string text) =>
        Assert.Equal("25 23:40 1, 25 23:50 2, 26 00:00 3, 26 00:10 4", Read(text));

    [Fact]
    public void A_pair_of_abbreviations_follows_summer_time() =>
        Assert.Equal("25 13:30 4", Read("Time (EST/EDT),Temp|2026-07-25 09:30,4"));

    [Fact]
    public void The_repeated_hour_is_placed_in_hourly_rows_and_with_the_newest_first()
    {
        Assert.Equal(
            "24 23:00 0, 25 00:00 1, 25 01:00 2, 25 02:00 3",
            Read(Autumn("01:00", "02:00", "02:00", "03:00"), InBerlin)
        );
        Assert.Equal(
            "24 23:30 6, 25 00:00 5, 25 00:30 4, 25 01:00 3, 25 01:30 2, 25 02:00 1, 25 02:30 0",
            Read(Autumn("03:30", "03:00", "02:30", "02:00", "02:30", "02:00", "01:30"), InBerlin)
        );
    }

    [Theory]
    [InlineData("02:30", "02:00", "add --time-zone")]
    [InlineData("12:30", "01:00", "12-hour clock")]
    public void A_doubtful_clock_is_pointed_out(string first, string second, string doubt)
    {
        Read(Autumn(first, second));

        Assert.Contains(doubt, _understood);
    }

    [Fact]
    public void Elapsed_time_without_a_start_keeps_its_unit_and_says_so()
    {
        Assert.Equal("01 00:00 4, 01 00:30 5", Read("Time (min),Temp|0,4|30,5"));
        Assert.Contains("no start is named", _understood);
    }

    [Theory]
    [InlineData("Obergrenze [°C]")]
    [InlineData("Consigne (°C)")]
    [InlineData("Punto de rocío (ºC)")]
    [InlineData("DPT(℃)")]
    [InlineData("Wet Bulb Temp")]
    [InlineData("Temp_Std")]
    [InlineData("Luchtvochtigheid")]
    [InlineData("습도")]
    [InlineData("上限")]
    public void Other_quantities_are_left_alone(string header) =>
        Assert.Equal(Usual, Read($"Time,Temp,{header}|2026-01-25 13:30,-20,8|2026-01-25 13:40,-15,9"));

    [Theory]
    [InlineData("Temp(oF)", "-4", "5")]
    [InlineData("Temp (?F)", "-4", "5")]
    [InlineData("Freezer (deg. F)", "-4", "5")]
    [InlineData("Freezer_F", "-4", "5")]
    [InlineData("华氏温度", "-4", "5")]
    [InlineData("Temp (0.1°C)", "-200", "-150")]
    [InlineData("Temperature x10 [°C]", "-200", "-150")]
    [InlineData("Temp (*10)", "-200", "-150")]
    [InlineData("Temp box10 (°C)", "-20", "-15")]
    [InlineData("Reading", "-20", "-15")]
    [InlineData("Max Temp", "-20", "-15")]
    [InlineData("Temp", "=\"-20\"", "=\"-15\"")]
    [InlineData("Temp (°C),Temp (°F)", "-20,-4", "-15,5")]
    [InlineData("Value,Formatted Value", "-4,-4° F", "5,5° F")]
    public void A_temperature_is_read_once_and_in_its_unit(string header, string first, string second) =>
        Assert.Equal(Usual, Read($"Time,{header}|2026-01-25 13:30,{first}|2026-01-25 13:40,{second}"));

    [Theory]
    [InlineData("Temp (°F),Probe temp", "-4,5")]
    [InlineData("Temp_E,Temp_F", "-20,-15")]
    public void The_other_columns_settle_a_doubtful_unit(string header, string values) =>
        Assert.Equal("25 13:30 -20, 25 13:30 -15", Read($"Time,{header}|2026-01-25 13:30,{values}"));

    [Fact]
    public void A_switch_is_no_temperature()
    {
        Read(
            "Time,Probe 1,Fan|" + string.Concat(Enumerable.Range(0, 8).Select(n => $"2026-01-25 13:0{n},4.5,{n % 2}|"))
        );

        Assert.Equal(["Probe 1"], _sensors.Distinct());
    }

    [Theory]
    [InlineData("Time,Messstelle,Temp", "a", "b", "a|b")]
    [InlineData("Time,Serial Number,Temp", "1001", "1002", "1001|1002")]
    [InlineData("Time,name,location,value", "temperature,a", "temperature,b", "a|b")]
    [InlineData("Time,sensor,type,value", "a,temperature", "a,humidity", "a temperature")]
    [InlineData(
        "#datatype,dateTime:RFC3339,string,double|,_time,_field,_value",
        "temperature",
        "humidity",
        "temperature"
    )]
    public void Rows_that_share_a_time_are_told_apart(string header, string first, string second, string sensors)
    {
        var indent = header[0] == '#' ? "," : "";
        Read(
            $"{header}|"
                + string.Concat(
                    Enumerable
                        .Range(0, 3)
                        .Select(n => $"{indent}2026-01-25 13:0{n},{first},4.5|{indent}2026-01-25 13:0{n},{second},5.5|")
                )
        );

        Assert.Equal(sensors.Split('|'), _sensors.Distinct());
    }

    [Fact]
    public void Blocks_side_by_side_keep_their_own_times_and_are_merged() =>
        Assert.Equal(
            "25 13:30 1, 25 13:40 2, 25 14:05 3, 25 14:15 4, 25 14:25 5",
            Read(
                "Time,A (°C),,Time,B (°C)|2026-01-25 13:30,1,,2026-01-25 14:05,3|2026-01-25 13:40,2,,2026-01-25 14:15,4|,,,2026-01-25 14:25,5"
            )
        );

    [Theory]
    [InlineData($"Start,End,Peak|2026-01-25 10:00,2026-01-25 11:00,9||Time,Temp|{Rows}")]
    [InlineData($"Date,Min (°C),Max (°C)|2026-01-24,1,6|2026-01-25,1,6||Time,Temp|{Rows}")]
    [InlineData($"Time,Fridge|{Rows}||Time,Event|2026-01-25 10:00,1|2026-01-25 11:00,2|2026-01-25 12:00,1")]
    [InlineData("No,Time,Temp|1,2026-01-25 13:30,-20|2,2026-01-25 13:40,-15|Maximum,2026-01-25 13:40,-15")]
    [InlineData("Time,Temp,Event|2026-01-25 13:30,-20,|Time adjusted,,Power on|2026-01-25 13:40,-15,")]
    [InlineData("Time,Temp|2026-01-25 13:30,-20|Logger,X|Time,Temp|2026-01-25 13:40,-15")]
    public void Summaries_and_remarks_are_no_readings(string text) => Assert.Equal(Usual, Read(text));

    [Theory]
    [InlineData($"Time,Temp (°C)|{Rows}|Time,Temp (°F)|2026-01-25 13:50,5")]
    [InlineData($"Time,Temp|,°C|{Rows}|Time,Temp|,°F|2026-01-25 13:50,5")]
    public void A_joined_export_with_other_units_is_skipped_with_a_warning(string text)
    {
        Assert.Equal(Usual, Read(text));
        Assert.Contains(_warnings, warning => warning.Contains("other columns or units"));
    }

    [Theory]
    [InlineData("2026-01-25 13:30,4.5,55|2026-01-25 13:40,4.6,56", "--column among 'column 2' (4.5), 'column 3' (55)")]
    [InlineData("Time,Temp|noon,4|later,5", "cannot read 'noon'")]
    [InlineData("Time  Temp|2026-01-25 13:30  4.5|2026-01-25 13:40  4.6", "columns need commas")]
    public void What_cannot_be_told_is_refused_with_the_remedy(string text, string remedy) =>
        Assert.Contains(remedy, Assert.Throws<InputException>(() => Read(text)).Message);

    [Theory]
    [InlineData("Start:,25.01.2026 13:30 +01:00||Elapsed (min),Temp|0,4|1d 00:10:00,5|20,6")]
    [InlineData("Year,Month,Day,Hour,Zone,Temp_F|2026,1,25,13,CET,4|2026,1,25,14,CET,5")]
    [InlineData(
        "Date,Time,A °C,Date,Time,B °C|25-Jan-26,13:30,1,20260125,13:30,2|,13:40,1,,13:40,2||Date,Time,Event|Max,1,2"
    )]
    [InlineData("time,tz,sensor,type,value|20260125T133000,+01:00,a,temp,4|2026年1月25日 13时30分,+01:00,a,rh,5")]
    public void No_damage_to_these_shapes_causes_anything_but_a_clear_refusal(string healthy)
    {
        var random = new Random(7);
        for (var round = 0; round < 500; round++)
        {
            var damaged = healthy.ToCharArray();
            for (var changes = random.Next(1, 6); changes > 0; changes--)
                damaged[random.Next(damaged.Length)] = healthy[random.Next(healthy.Length)];
            var error = Record.Exception(() => Read(new(damaged), InBerlin));
            Assert.True(error is null or InputException, $"{error}\n{new string(damaged)}");
        }
    }

    [Fact]
    public void A_minus_may_follow_its_number() =>
        Assert.Equal(Usual, Read("Time;Temp|2026-01-25 13:30;20,0-|2026-01-25 13:40;15-"));

    [Fact]
    public void A_probe_that_is_plugged_in_late_is_read_from_then_on()
    {
        var unplugged = Enumerable
            .Range(0, 4000)
            .Select(second => $"{new DateTime(2026, 1, 25).AddSeconds(second):s},open|");

        Assert.Equal(Usual, Read($"Time,Probe (°C)|{string.Concat(unplugged)}{Rows}"));
    }

    [Fact]
    public void A_column_whose_numbers_cannot_be_read_is_named()
    {
        Assert.Equal(Usual, Read("Time,Front,Back|2026-01-25 13:30,-20,(19.5)|2026-01-25 13:40,-15,(14.5)"));
        Assert.EndsWith("left alone: 'Back'", _understood);
    }

    public void Dispose() => _folder.Dispose();

    private static string Autumn(params string[] times) =>
        "Time,Temp|" + string.Join('|', times.Select((time, row) => $"2026-10-25 {time},{row}"));

    private string Read(string text, SignalOptions? options = null)
    {
        using var file = new SignalFile(
            _folder.Write("export.csv", text.Replace('|', '\n')),
            options ?? new(),
            _warnings.Add
        );
        List<string> readings = [];
        _understood = file.Understood;
        while (file.TryRead(out var signal))
        {
            readings.Add($"{new Calendar(TimeZoneInfo.Utc).ToUtc(signal.Time):dd HH:mm} {signal.Value}");
            _sensors.Add(signal.Subject);
        }

        return string.Join(", ", readings);
    }
}
