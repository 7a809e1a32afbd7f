using System.IO.Compression;
using System.Net;
using System.Text;
using EdgeMonitor.Configuration;
using EdgeMonitor.EndToEnd.Rigs;

namespace EdgeMonitor.EndToEnd.Files;

/// <summary>What a report makes of the parts of a file that are no plain readings.</summary>
public sealed class LeftOutTests : IDisposable
{
    private readonly TempFolder _folder = new();

    private string Page => WebUtility.HtmlDecode(File.ReadAllText(_folder["out/report.html"]));

    // Eight rows, ten minutes apart, of which the fourth and fifth hold the cell. The seconds are those in range,
    // above, below and in gaps.
    [Theory]
    [InlineData("< -35.0", "3000,0,1200,0", "past the logger's scale")]
    [InlineData(">70", "3000,1200,0,0", "past the logger's scale")]
    [InlineData("< 6", "3000,0,0,1200", "found '< 6'")]
    [InlineData("ERR", "3000,0,0,1200", "found 'ERR'")]
    [InlineData("", "3000,0,0,1200", "2 values skipped")]
    [InlineData("4,5", "3000,0,0,1200", "decimal comma")]
    [InlineData("-999", "3000,0,0,1200", "2 readings outside the plausible range")]
    public void What_was_not_read_is_in_the_report_and_is_never_time_in_range(string cell, string seconds, string said)
    {
        Report(Log("time,temp", "4", "4", "4", cell, cell, "4", "4", "4"), "--profile", "vaccine");

        Assert.Equal(seconds, string.Join(',', Summary()[0][9..13]));
        Assert.Contains(said, Page);
        Assert.DoesNotContain("In range throughout", Page);
    }

    [Fact]
    public void A_sensor_with_only_implausible_values_is_named_as_that()
    {
        Report(Log("time,temp 1,temp 2", "4,3900", "4,3901", "5,3900"), "--profile", "vaccine");

        Assert.Contains("every value of 'temp 2' is unreadable, or implausible", Page);
        Assert.DoesNotContain("No readings", Page);
    }

    [Fact]
    public void A_guessed_temperature_is_a_warning_in_the_report_until_it_is_confirmed()
    {
        const string Guess = "taken for temperatures, though no header or unit says so: 'acidity'";
        var log = Log("time,acidity", "6.5", "6.6");

        Report(log);
        Assert.Contains(Guess, Page);

        Report(log, "--column", "acidity");
        Assert.DoesNotContain(Guess, Page);
    }

    [Fact]
    public void Every_sheet_is_read_or_named_and_one_can_be_chosen()
    {
        var book = Workbook(
            (
                "About",
                [
                    ["Site", "North"],
                ]
            ),
            ("dairy", Sheet("4", "5", "6", "5")),
            ("ice", Sheet("-20", "-21", "-19"))
        );

        Report(book);
        Assert.Equal(["dairy temp 4", "ice temp -21"], Summary().Select(row => $"{row[0]} {row[5]}"));
        Assert.Contains("sheet 'About' is not read", Page);

        Report(book, "--sheet", "ice");
        Assert.Equal(["temp -21"], Summary().Select(row => $"{row[0]} {row[5]}"));
    }

    [Fact]
    public void A_unit_that_only_another_sheet_names_is_asked_about()
    {
        string[][] about =
        [
            ["Model", "T-1"],
            ["Unit", "°F"],
        ];
        var book = Workbook(("About", about), ("log", Sheet("41", "42", "43", "42")));

        using var refused = Child.EdgeMonitor("report", "--out", _folder["out"], book);
        Assert.Equal(2, refused.WaitForExit());
        Assert.Contains("sheet 'About' names one that is not °C", refused.Transcript);

        Report(book, "--input-unit", "F");
        Assert.Equal("5", Summary()[0][5]);
    }

    [Fact]
    public void A_replay_says_when_it_checked_no_limit()
    {
        const string Said = "No limit was checked for 1 sensor";
        var log = Log("time,temp", "40", "41");

        Assert.Contains(Said, Replay(log));
        Assert.DoesNotContain(Said, Replay(log, "--profile", "chilled"));
        Assert.DoesNotContain(Said, Replay(log, "--profile", "generic"));

        static string Replay(params string[] arguments)
        {
            using var replay = Child.EdgeMonitor(["replay", .. arguments]);
            replay.WaitForExit();
            return replay.Transcript;
        }
    }

    [Theory]
    [InlineData("Kühl 1", "Ku\u0308hl\u00A01")]
    [InlineData("Ku\u0308hl\u00A01", "Kühl 1")]
    public void A_name_meets_its_rule_however_either_is_spelled(string inFile, string inRule)
    {
        var rules = _folder.Write("rules.yaml", $"temperature: [{{ match: {inRule}, alias: cold, profile: vaccine }}]");

        Report(Log($"time,{inFile}", "12", "12"), "--config", rules);

        Assert.Equal(("cold", "600"), (Summary()[0][0], Summary()[0][10]));
    }

    [Fact]
    public void A_guessed_code_page_is_a_warning_in_the_report()
    {
        var gbk = CodePagesEncodingProvider.Instance.GetEncoding(936)!;
        File.WriteAllText(_folder["gbk.csv"], File.ReadAllText(Log("time,冷库", "4", "5")), gbk);

        Report(_folder["gbk.csv"]);
        Assert.Contains("add --encoding", Page);

        Report(_folder["gbk.csv"], "--encoding", "gbk");
        Assert.DoesNotContain("add --encoding", Page);
        Assert.Equal("冷库", Summary()[0][0]);
    }

    [Fact]
    public void A_guessed_code_page_is_a_warning_in_a_configuration()
    {
        var gbk = CodePagesEncodingProvider.Instance.GetEncoding(936)!;
        File.WriteAllText(_folder["rules.yaml"], "temperature:\n  - match: 冷库\n    profile: frozen\n", gbk);
        List<string> said = [];

        Assert.NotNull(ConfigFile.Load(_folder["rules.yaml"], said.Add));

        Assert.Contains(said, line => line.Contains(":2: warning: the text is guessed", StringComparison.Ordinal));
    }

    public void Dispose() => _folder.Dispose();

    private static string Time(int row) => $"{new DateTime(2026, 2, 17).AddMinutes(10 * row):s}";

    private static string[][] Sheet(params string[] values) =>
        [
            ["time", "temp"],
            .. values.Select((value, row) => new[] { Time(row), value }),
        ];

    private string Log(string header, params string[] rows) =>
        _folder.Write(
            "log.csv",
            string.Join('\n', rows.Select((row, index) => $"{Time(index)},{row}").Prepend(header))
        );

    private void Report(params string[] arguments) =>
        Child.Run(Repository.Executable, ["report", "--out", _folder["out"], .. arguments]);

    private List<string[]> Summary() =>
        [.. File.ReadLines(_folder["out/summary.csv"]).Skip(1).Select(line => line.Split(','))];

    private string Workbook(params (string Name, string[][] Rows)[] sheets)
    {
        const string Namespace = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        using var zip = ZipFile.Open(_folder["book.xlsx"], ZipArchiveMode.Create);
        var tabs = sheets.Select((sheet, index) => $"<sheet name='{sheet.Name}' r:id='r{index}'/>");
        var links = sheets.Select((_, index) => $"<Relationship Id='r{index}' Target='worksheets/s{index}.xml'/>");
        Add("workbook.xml", $"<workbook xmlns:r='{Namespace}'>{string.Concat(tabs)}</workbook>");
        Add("_rels/workbook.xml.rels", $"<Relationships>{string.Concat(links)}</Relationships>");
        foreach (var (index, sheet) in sheets.Index())
            Add($"worksheets/s{index}.xml", $"<worksheet>{string.Concat(sheet.Rows.Select(Row))}</worksheet>");
        return _folder["book.xlsx"];

        static string Row(string[] cells) =>
            $"<row>{string.Concat(cells.Select(cell => $"<c t='str'><v>{cell}</v></c>"))}</row>";

        void Add(string name, string xml)
        {
            using var part = zip.CreateEntry($"xl/{name}").Open();
            part.Write(Encoding.UTF8.GetBytes(xml));
        }
    }
}
