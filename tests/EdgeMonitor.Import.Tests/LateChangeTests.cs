using EdgeMonitor.Core.Text;
using EdgeMonitor.Import.Layout;

namespace EdgeMonitor.Import.Tests;

/// <summary>Files whose later lines speak against their first ones. In the texts a bar ends a line.</summary>
public sealed class LateChangeTests : IDisposable
{
    private const string Morning = "2026-03-14 08:00,4.1|2026-03-14 08:10,4.2|2026-03-14 08:20,4.3";
    private const string Noon = "2026-03-14 12:00,5.1|2026-03-14 12:10,5.2";

    private readonly TempFolder _folder = new();
    private readonly List<string> _warnings = [];
    private List<string> _leftOut = [];

    [Theory]
    [InlineData("Unit: °C", "Unit: °F", "another unit")]
    [InlineData("Unit:,F", "Unit:,C", "another unit")]
    [InlineData("Time zone: UTC+01:00", "Time zone: UTC+02:00", "another zone")]
    public void A_joined_export_with_another_unit_or_zone_is_refused(string first, string second, string reason)
    {
        var refusal = Refusal($"{first}|time,Temp|{Morning}|{second}|time,Temp|{Noon}");

        Assert.Matches($":6: .*{reason}", refusal);
    }

    [Theory]
    [InlineData("Unit: °F", "Unit: °F", "Temp")]
    [InlineData("Export 1 in °C", "Export 2 in °C", "Temp")]
    [InlineData("Display: °C", "Display: °F", "Temp (°C)")]
    [InlineData("Time zone: UTC+01:00", "Time zone: CET", "Temp")]
    public void A_joined_export_that_agrees_continues_the_table(string first, string second, string column)
    {
        Assert.Equal(5, Read($"{first}|time,{column}|{Morning}|{second}|time,{column}|{Noon}").Count);
        Assert.All(_warnings, warning => Assert.Contains("skipped", warning));
    }

    [Fact]
    public void A_unit_below_the_rows_is_pointed_out()
    {
        Assert.Equal([4.1, 4.2, 4.3], Read($"time,Temp|{Morning}|All temperatures in °F"));
        AssertTold(":5: .*another unit");
    }

    [Fact]
    public void A_joined_export_of_the_same_time_is_pointed_out()
    {
        Read($"Serial: A1|time,Temp|{Morning}|Serial: B2|time,Temp|{Morning}");

        AssertTold(":8: the header comes again");
    }

    [Fact]
    public void A_row_that_has_lost_a_cell_is_pointed_out_once()
    {
        var rows = string.Concat(Enumerable.Range(0, 3100).Select(n => $"{n},3.6,4.5,55|"));

        Read($"time,Battery (V),Temp (°C),RH (%)|{rows}3100,4.5,55|3101,4.5,55");

        Assert.Single(_warnings);
        AssertTold(":3102: this row has 3 cells where others have 4");
    }

    [Fact]
    public void Rows_between_two_stray_quotes_are_not_lost()
    {
        var refusal = Refusal("time,Temp,Note|10,4.1,|20,4.2,\"door open|30,9.5,|40,9.9,pipe 2\"|50,4.1,");

        Assert.Contains(":3: a quote opens here", refusal);
    }

    [Fact]
    public void A_remark_may_have_line_breaks_and_a_row_may_end_before_it()
    {
        Assert.Equal([4.1, 4.2, 4.3], Read("time,Temp,Note|10,4.1,ok|20,4.2,\"unloaded|3, of 12, pallets\"|30,4.3"));
        Assert.Empty(_warnings);
    }

    [Theory]
    [InlineData("2026-11-03 23:40", "2026-11-03 23:50", "2026-12-03 00:00")]
    [InlineData("2026-03-02 04:40", "2026-03-02 04:50", "2026-02-03 05:00")]
    [InlineData("2026-12-03 23:40", "2026-12-03 23:50", "2026-03-13 00:00")]
    public void Dates_with_day_and_month_exchanged_are_pointed_out(string first, string second, string third)
    {
        Read($"time,Temp|{first},4.1|{second},4.2|{third},4.3");

        AssertTold(":4: the time jumps by a month");
    }

    [Fact]
    public void A_true_pause_of_a_month_is_not()
    {
        Assert.Equal(3, Read("time,Temp|2026-11-03 16:40,4|2026-11-03 16:50,5|2026-12-03 08:00,6").Count);
        Assert.Empty(_warnings);
    }

    [Theory]
    [InlineData($"Time zone: (UTC+01:00) Amsterdam, Berlin|time,Temp|{Morning}", "winter's offset")]
    [InlineData($"Time zone: Depot time|time,Temp|{Morning}", "not understood")]
    [InlineData("time,UTC offset,Temp|2026-03-14 08:00,2,4.1|2026-03-14 08:10,2,4.2", "not understood")]
    [InlineData("time,Temp|2026-03-14 12:30,4.1|2026-03-14 01:00,4.2", "12-hour clock")]
    public void A_doubt_about_the_clock_reaches_the_report(string text, string doubt)
    {
        Read(text);

        Assert.Contains(_leftOut, line => line.Contains(doubt, StringComparison.Ordinal));
    }

    [Fact]
    public void The_end_of_summer_time_is_noticed_after_the_first_rows()
    {
        DateTime lastOfSummer = new(2026, 10, 25, 2, 59, 0);
        var rows = Enumerable.Range(-3100, 3101).Select(n => $"{lastOfSummer.AddMinutes(n):s},4.5|");

        Read($"time,Temp|{string.Concat(rows)}2026-10-25T02:00:00,4.5");

        AssertTold(":3103: an hour repeats");
    }

    [Fact]
    public void A_long_file_with_its_newest_row_first_is_turned_round_whole()
    {
        var numbers = Enumerable.Range(0, 20_000).ToList();
        var rows = numbers.AsEnumerable().Reverse().Select(n => $"{n},{n % 97}.5");

        Assert.Equal(numbers.Select(n => (n % 97) + 0.5), Read($"time,Temp (°C)|{string.Join('|', rows)}"));
    }

    public void Dispose() => _folder.Dispose();

    private void AssertTold(string pattern)
    {
        Assert.Matches(pattern, string.Join('\n', _warnings));
        Assert.Matches(pattern, string.Join('\n', _leftOut));
    }

    private string Refusal(string text) => Assert.Throws<InputException>(() => Read(text)).Message;

    private List<double> Read(string text)
    {
        var path = _folder.Write("export.csv", text.Replace('|', '\n'));
        using SignalFile file = new(path, new SignalOptions(), _warnings.Add);
        List<double> values = [];
        while (file.TryRead(out var signal))
            values.Add(signal.Value);
        _leftOut = [.. SignalFileWording.LeftOut(file)];
        return values;
    }
}
