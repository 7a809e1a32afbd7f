using EdgeMonitor.EndToEnd.Rigs;
using EdgeMonitor.Storage;

namespace EdgeMonitor.EndToEnd;

public sealed class RuleHistoryTests : IDisposable
{
    private readonly Site _site = new();

    [Fact]
    public void A_report_over_an_edited_limit_and_a_power_cut_judges_each_reading_by_the_limit_of_its_time()
    {
        var pdftotext = Needs.Program("pdftotext", "poppler-utils");
        _site.Start(Rules(limit: 4, offset: 0));
        SendAndStore(6, stored: 1);
        _site.Configure(Rules(limit: 8, offset: 0));
        _site.Service.Signal("HUP");
        _site.Service.WaitForLine("reloaded");
        SendAndStore(7, stored: 2);
        _site.Service.Kill();
        _site.Start(Rules(limit: 8, offset: 0.5));
        SendAndStore(7, stored: 3);
        _site.Service.Terminate();
        _site.Configure(Rules(limit: 20, offset: 0));

        var summary = Report("--reference", "R-7 冷");

        Assert.Contains("6.0 °C to 7.5 °C; 1 excursion", summary);
        Assert.DoesNotContain("no history", summary);
        Assert.Equal(
            ["limits: above 8 °C; calibration: none", "limits: above 8 °C; calibration: +0.5 °C"],
            File.ReadLines(_site.Folder["trip/events.csv"])
                .Where(line => line.Contains("rules changed"))
                .Select(line => line.Split(',')[^1].Trim('"'))
        );
        var ticket = TextOf("ticket.pdf");
        Assert.Contains("R-7 [U+51B7]", ticket);
        Assert.Contains("Limits: above 4 °C", ticket);
        var head = History.Read(_site.Data, history => history.Verify(new HashSet<string>())[0].Head);
        Assert.Contains($"intact, head {head}", ticket);
        Assert.Matches(@"Limits and calibration[\s\S]+above 4 °C[\s\S]+above 8 °C +\+0.5 °C", TextOf("report.pdf"));
        Assert.Contains("0 excursions", Report("--current-rules"));

        string TextOf(string file) =>
            string.Join('\n', Child.Run(pdftotext, "-layout", _site.Folder[$"trip/{file}"], "-"));
    }

    public void Dispose() => _site.Dispose();

    private static string Rules(double limit, double offset) =>
        $$"""
            store: { readings_every: 1s }
            temperature: [{ match: t1, offset: {{offset}}, limits: [{ above: {{limit}}, for: 0s }] }]
            """;

    private void SendAndStore(double celsius, int stored)
    {
        _site.Send($"t1,{celsius}");
        Eventually.True(
            () => History.Read(_site.Data, history => history.Readings(null, null).Count()) == stored,
            "the reading in the store"
        );
    }

    private string Report(params string[] flags)
    {
        string[] arguments = ["report", "--config", _site.ConfigPath, "--out", _site.Folder["trip"], .. flags];
        return string.Join(' ', Child.Run(Repository.Executable, arguments));
    }
}
