using System.IO.Compression;
using EdgeMonitor.Core.Text;

namespace EdgeMonitor.Reports.Tests.Analysis;

public sealed class AnalyzerTests : IDisposable
{
    private readonly AnalysisRig _rig = new();

    public void Dispose() => _rig.Dispose();

    [Fact]
    public void Scores_equal_a_brute_force_twin_by_segment_and_weekday()
    {
        SendTwoWeeks();
        _rig.Send("AB", 29, day: 20);
        var findings = _rig.Run();

        var passages = _rig
            .Events.GroupBy(e => e.Item)
            .SelectMany(item =>
                item.Zip(item.Skip(1), (a, b) =>
                    (
                        a.Item,
                        Segment: $"{a.Location}:{b.Location}",
                        Start: a.Seconds,
                        Seconds: b.Seconds - a.Seconds,
                        Day: (int)(a.Seconds / 86_400)
                    )
                )
            );
        var expected = passages
            .Where(p => p.Day < 20)
            .GroupBy(p => (p.Segment, p.Day % 7))
            .SelectMany(alike =>
            {
                var median = Median(alike.Select(p => p.Seconds));
                var mad = Median(alike.Select(p => Math.Abs(p.Seconds - median)));
                return alike.Select(p =>
                    (p.Item, p.Segment, p.Start, p.Seconds, Score: 0.6745 * Math.Abs(p.Seconds - median) / mad)
                );
            })
            .OrderBy(p => p.Segment)
            .ThenBy(p => p.Start)
            .ToList();
        var rows = _rig.Rows("outliers.csv");
        Assert.Equal((expected.Count, 29), (rows.Count, findings.Unscored));
        foreach (var (passage, row) in expected.Zip(rows))
        {
            Assert.Equal(
                (passage.Item, passage.Segment, AnalysisRig.Time(passage.Start)),
                (row["item"], row["segment"], row["start"])
            );
            Assert.Equal(passage.Seconds, double.Parse(row["duration_s"]), 1e-6);
            Assert.Equal(passage.Score, double.Parse(row["score"]), 1e-3);
            Assert.Equal(passage.Score <= 50, row["class"] == "normal");
        }
    }

    [Fact]
    public void A_blockage_that_only_adaptive_settings_find_is_counted()
    {
        // Three items take 3 s longer: a score of about 40, under the thesis's 50, and far over the adaptive threshold.
        _rig.Send("AB", 100, delay: (item, _, due) => item is >= 50 and < 53 ? due + 3 : due);

        var findings = _rig.Run();

        Assert.Empty(findings.Blockages);
        Assert.Equal(1, findings.AdaptiveBlockages);
        Assert.Single(_rig.Run(options => options with { Threshold = null, WindowSeconds = null }).Blockages);
    }

    [Fact]
    public void No_passage_starts_at_an_exit()
    {
        _rig.Send("ABCABC", 40);

        Assert.Equal(
            ["A:B", "B:C"],
            _rig.Run(options => options with { Exits = ["C"] }).Segments.Select(segment => segment.Name).Order()
        );
        Assert.Contains(
            "'c'",
            Assert.Throws<InputException>(() => _rig.Run(options => options with { Exits = ["c"] })).Message
        );
    }

    [Fact]
    public void A_blockage_lasts_from_its_first_start_to_its_last_end()
    {
        _rig.Send("AB", 100, delay: (i, _, due) => i switch
            {
                >= 10 and <= 13 => 300 + i,
                50 => due + 60,
                70 => due - 15,
                _ => due,
            });
        _rig.Run();

        Assert.Equal(
            ["bag10 blocking", "bag11 stuck", "bag12 stuck", "bag13 stuck", "bag50 isolated", "bag70 fast"],
            _rig.Rows("outliers.csv")
                .Where(row => row["class"] != "normal")
                .Select(row => $"{row["item"]} {row["class"]}")
        );
        var (blockage, start) = (Assert.Single(_rig.Rows("blockages.csv")), _rig.Events[20].Seconds);
        Assert.Equal(
            ("A:B", AnalysisRig.Time(start), "2026-01-05T08:05:13.000Z", "4"),
            (blockage["segment"], blockage["start"], blockage["end"], blockage["items"])
        );
        Assert.Equal(29_113 - start, double.Parse(blockage["duration_s"]), 1e-6);
        Assert.Equal((29_113 - start) / 4, double.Parse(blockage["per_item_s"]), 1e-6);
        var segment = Assert.Single(_rig.Rows("segments.csv"));
        Assert.Equal(
            6 * _rig.Rows("outliers.csv").Average(row => double.Parse(row["score"])),
            double.Parse(segment["importance"]),
            1e-3
        );
        Assert.Equal("too few days to rank: 1 of the 4 needed", segment["note"]);
        Assert.Equal("", Assert.Single(_rig.Rows("days.csv"))["rank"]);
    }

    [Fact]
    public void Order_files_overlap_slices_and_format_change_nothing()
    {
        SendTwoWeeks();
        _rig.Events.AddRange(("twin", _rig.Events[0].Seconds, "A"), ("twin", _rig.Events[0].Seconds + 500, "B"));
        Assert.Equal(1, _rig.Run().Duplicates);
        var expected = _rig.Results();

        var shuffled = _rig.Events.ToArray();
        new Random(2).Shuffle(shuffled);
        var overlapping = _rig.RunOn([
            _rig.Folder.Write("1.csv", AnalysisRig.Csv(shuffled[..900])),
            _rig.Folder.Write("2.csv", AnalysisRig.Csv(shuffled[800..])),
        ]);
        Assert.Equal((expected, 100), (_rig.Results(), overlapping.Repeats));

        _rig.Run(options => options with { SlicePassages = 64 });
        Assert.Equal(expected, _rig.Results());

        using (
            var packed = new StreamWriter(
                new GZipStream(File.Create(_rig.Folder["log.xes.gz"]), CompressionLevel.Fastest)
            )
        )
        {
            packed.Write(Xes(shuffled));
        }
        _rig.RunOn([_rig.Folder["log.xes.gz"]]);
        Assert.Equal(expected, _rig.Results());
        Assert.Equal(9, Directory.GetFiles(_rig.Folder["out"]).Length);
    }

    [Fact]
    public void Days_are_ranked_and_a_new_day_gets_its_nearest_cluster()
    {
        int[] stuck = [0, 4, 0, 12, 0, 4, 0, 12, 11];
        foreach (var (day, count) in stuck.Index())
            _rig.Send("AB", 100, day, (i, _, due) => i < count ? due + 100 : due);
        _rig.Run(options => options with { ByWeekday = false, NewFrom = new(2026, 1, 13) });

        var days = _rig.Rows("days.csv");
        Assert.Equal(
            ["best", "standard", "best", "worst", "best", "standard", "best", "worst", "worst"],
            days.Select(day => day["behaviour"])
        );
        Assert.Equal("000000001", string.Concat(days.Select(day => day["assigned"])));
        Assert.Equal(
            ["0.333333 4", "0.666667 2", "1 2"],
            _rig.Rows("clusters.csv").Select(cluster => $"{cluster["rank"]} {cluster["days"]}")
        );
    }

    [Fact]
    public void Blockages_on_more_than_two_days_are_recurring()
    {
        for (var day = 0; day < 3; day++)
        {
            _rig.Send("ABC", 50, day, (i, leg, due) =>
                (leg, day, i) is ("AB", _, 5 or 6) or ("BC", > 0, 40 or 41) ? due + 30 : due
            );
        }
        _rig.Run();

        Assert.Equal(
            ["A:B recurring 3", "B:C one-off 2"],
            _rig.Rows("segments.csv")
                .Select(row => $"{row["segment"]} {row["recurrence"]} {row["blockage_days"]}")
                .Order()
        );
    }

    [Fact]
    public void Dieback_is_traced_to_its_cause_and_a_separate_jam_is_not()
    {
        _rig.Send("ABCD", 300, delay: (i, leg, due) => (leg, due) switch
            {
                ("CD", > 500 and < 700) or ("BC", > 560 and < 700) or ("AB", > 620 and < 700) => 700 + (i / 100.0),
                ("AB", > 2000 and < 2100) => 2100 + (i / 100.0),
                _ => due,
            });
        _rig.Run();

        var chain = Assert.Single(_rig.Rows("dieback.csv"));
        Assert.Equal(("C:D", "B:C | A:B"), (chain["segment"], chain["backed_up_into"]));
        Assert.Equal(
            ["A:B<C:D", "A:B<", "B:C<C:D", "C:D<"],
            _rig.Rows("blockages.csv").Select(row => $"{row["segment"]}<{row["caused_by"]}")
        );
    }

    [Fact]
    public void A_location_is_faulty_only_when_every_path_into_it_is_blocked()
    {
        foreach (var route in (string[])["AXY", "BXY", "CXY"])
        {
            _rig.Send(route, 300, delay: (i, leg, due) =>
                (leg, due) is ("AX" or "BX" or "CX", > 500 and < 600) or ("AX" or "BX", > 2000 and < 2100)
                    ? due + 100
                    : due
            );
        }
        _rig.Run();

        var fault = Assert.Single(_rig.Rows("locations.csv"));
        Assert.Equal(("X", "30"), (fault["location"], fault["items"]));
    }

    [Fact]
    public void An_item_that_is_isolated_in_several_segments_is_suspect()
    {
        _rig.Send("ABCD", 100, delay: (i, leg, due) => i == 20 || (i, leg) is (60, "AB") ? due + 33 : due);
        _rig.Run();

        var suspect = Assert.Single(_rig.Rows("items.csv"));
        Assert.Equal(("bag20", "A:B | B:C | C:D"), (suspect["item"], suspect["segments"]));
        var first = _rig.Rows("segments.csv").Single(row => row["segment"] == "A:B");
        Assert.Equal(("2", "1"), (first["isolated"], first["isolated_elsewhere"]));
    }

    [Fact]
    public void Days_end_at_midnight_in_the_given_zone()
    {
        Needs.Package("tzdata", TimeZoneInfo.TryFindSystemTimeZoneById("America/Los_Angeles", out var zone));
        _rig.Send("AB", 100);
        var earlier = _rig.Events.ConvertAll(e => e with { Seconds = e.Seconds - 400 });
        _rig.RunOn([_rig.Folder.Write("events.csv", AnalysisRig.Csv(earlier))], options =>
            options with
            {
                Reading = new() { Zone = zone },
            }
        );

        Assert.Equal(
            ["2026-01-04 40", "2026-01-05 60"],
            _rig.Rows("days.csv").Select(day => $"{day["date"]} {day["passages"]}")
        );
    }

    [Fact]
    public void Names_stay_text_in_a_spreadsheet()
    {
        _rig.Events.AddRange(("=1+1", 0, "@a"), ("=1+1", 5, "b,\"c\""));
        _rig.Run(options => options with { MinPassagesPerDay = 1 });

        var row = Assert.Single(_rig.Rows("outliers.csv"));
        Assert.Equal(("'=1+1", "'@a:b,\"c\""), (row["item"], row["segment"]));
        Assert.Equal(row["segment"], Assert.Single(_rig.Rows("segments.csv"))["segment"]);
    }

    [Fact]
    public void Bad_rows_are_counted_and_shown_with_their_line()
    {
        var findings = _rig.RunOn([
            _rig.Folder.Write("events.csv", "Case ID;Activity;Timestamp\n1;A;10\n1;B;soon\n;B;12\n1;B;15\n"),
        ]);

        Assert.Equal((2, 2), (findings.Events, findings.Skipped));
        Assert.Contains("events.csv:3: skipped", _rig.Warnings[0], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(
        "a.csv",
        "who,timestamp,location\n1,2,A\n",
        "no column for the item among 'who', 'timestamp', 'location'; name it with --item-column"
    )]
    [InlineData("a.csv", "id,timestamp,location\n", "no events")]
    [InlineData("a.csv", "id,timestamp,location\n1,never,A\n", "no usable event")]
    [InlineData("a.csv", "id,timestamp,location\n1,5,A\n2,6,B\n", "no item has two events")]
    [InlineData("a.csv", "time,eye,blocked\n1,pe1,1\n", "use 'replay'")]
    [InlineData("a.xes", "<log><trace><event>", "not readable as XES")]
    [InlineData("a.xes", "<html/>", "not XES")]
    [InlineData("out/segments.csv", "id,timestamp,location\n", "would overwrite")]
    public void Unusable_input_is_explained(string name, string text, string expected) =>
        Assert.Contains(
            expected,
            Assert.Throws<InputException>(() => _rig.RunOn([_rig.Folder.Write(name, text)])).Message,
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("factory.csv", 9471, 301)]
    [InlineData("flow-line.csv", 12_000, 1000)]
    public void Public_logs_are_read_whole_and_every_passage_is_accounted_for(string name, int events, int items)
    {
        var findings = _rig.RunOn([Needs.SharedFile($"data/events/{name}")]);

        Assert.Equal((events, items), (findings.Events, findings.Items));
        Assert.Equal(
            events - items - findings.Repeats,
            _rig.Rows("outliers.csv").Count + findings.Unscored + findings.Duplicates
        );
    }

    private static double Median(IEnumerable<double> values)
    {
        var sorted = values.Order().ToList();
        return (sorted[(sorted.Count - 1) / 2] + sorted[sorted.Count / 2]) / 2;
    }

    private static string Xes(IEnumerable<(string Item, double Seconds, string Location)> events) =>
        """<?xml version="1.0"?><log xmlns="http://www.xes-standard.org/"><global scope="event"><string key="concept:name" value="x"/></global><trace/>"""
        + string.Concat(
            events
                .GroupBy(e => e.Item)
                .Select(trace =>
                    "<trace>"
                    + string.Concat(
                        trace.Select(e =>
                            $"""
                                <event><string key="concept:name" value="{e.Location}"><string key="concept:name" value="nested"/></string>
                                <string key="lifecycle:transition" value="complete"/><date key="time:timestamp" value="{AnalysisRig.Time(
                                    e.Seconds
                                )}"/></event>
                                """
                        )
                    )
                    + $"""<string key="concept:name" value="{trace.Key}"/></trace>"""
                )
        )
        + "</log>";

    private void SendTwoWeeks()
    {
        for (var day = 0; day < 14; day++)
            _rig.Send("ABC", 30 + day, day, (i, leg, due) => due + (day % 7) + (leg == "BC" && i < day % 5 ? 40 : 0));
    }
}
