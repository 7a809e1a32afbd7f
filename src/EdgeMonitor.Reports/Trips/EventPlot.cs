using System.Net;
using System.Text;
using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Text;

namespace EdgeMonitor.Reports.Trips;

/// <summary>
/// One SVG picture of every sensor's trace with its events. A call is a flag with a line through the trace, and any
/// other event a tick above it. Pointing at either shows its message.
/// </summary>
internal static class EventPlot
{
    private const int Width = 1400;
    private const int Height = 200;
    private const int Left = 56;
    private const int Right = 24;
    private const int Above = 52;
    private const int Below = 30;
    private const int KeyHeight = 28;
    private const int PanelHeight = Above + Height + Below;

    private const string Style =
        "text{font:12px sans-serif;fill:#5d6779}.name{font-weight:700;font-size:14px;fill:#1b2230}"
        + ".grid{stroke:#e0e3e9}.out{fill:#fbe1dd}.gap{fill:#dfe2e8}.limit{stroke:#d6301f;stroke-dasharray:6 4}"
        + ".line{fill:none;stroke:#1f5fd0;stroke-linejoin:round;stroke-linecap:round}.defrost{fill:#2a9d8f}"
        + ".critical{stroke:#d6301f;fill:#d6301f}.warning{stroke:#e08a00;fill:#e08a00}"
        + ".info{stroke:#8b94a5;stroke-width:2}";

    private static readonly (string Class, string Shape, string Label)[] Key =
    [
        ("critical", "M0 0l-5-9h10z", "critical call"),
        ("warning", "M0 0l-5-9h10z", "warning call"),
        ("info", "M0 0v-9", "recorded only"),
        ("defrost", "M0 0l-4-9h8z", "defrost"),
        ("out", "M-6 0v-9h12v9z", "beyond a limit"),
        ("gap", "M-6 0v-9h12v9z", "no readings"),
    ];

    public static void Write(Stream file, IReadOnlyList<SensorRecord> sensors, TimeZoneInfo zone)
    {
        var width = Left + Width + Right;
        var height = KeyHeight + (sensors.Count * PanelHeight);
        using var svg = new StreamWriter(file, leaveOpen: true);
        svg.WriteLine($"""<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}">""");
        svg.WriteLine($"""<style>{Style}</style><rect width="{width}" height="{height}" fill="#fff"/>""");
        WriteKey(svg);
        foreach (var (index, sensor) in sensors.Index())
        {
            svg.Write($"""<g transform="translate({Left} {KeyHeight + Above + (index * PanelHeight)})">""");
            svg.Write(Panel(sensor, zone));
            svg.WriteLine("</g>");
        }

        svg.WriteLine("</svg>");
    }

    private static void WriteKey(StreamWriter svg)
    {
        const int Spacing = 130;
        foreach (var (index, (kind, shape, label)) in Key.Index())
        {
            svg.Write($"""<g transform="translate({Left + 6 + (index * Spacing)} 20)">""");
            svg.WriteLine($"""<path class="{kind}" d="{shape}"/><text x="10">{label}</text></g>""");
        }
    }

    private static StringBuilder Panel(SensorRecord sensor, TimeZoneInfo zone)
    {
        ChartLayout chart = new([sensor], Width, Height);
        StringBuilder panel = new();
        SvgChart.DrawInto(panel, chart, sensor, zone);

        CallFilter filter = new();
        HashSet<int> ticked = [];
        var calls = 0;
        foreach (var happened in sensor.Events)
        {
            var x = chart.X(happened.Time.ToUnixTimeMilliseconds());
            if (filter.IsCall(happened))
            {
                calls++;
                Mark(panel, happened, $"M{x:0.#} {Height}V-12l-5-9h10l-5 9", zone);
            }
            else if (happened is { Phase: Phase.Raised or Phase.Noted, Severity: Severity.Info } && ticked.Add((int)x))
            {
                Mark(panel, happened, $"M{x:0.#} -2v-8", zone);
            }
        }

        var heading = Escape($"{sensor.Name} {sensor.Rule.Unit.Symbol}: {Words.Count(calls, "call")}");
        return panel.Append($"""<text class="name" y="-30">{heading}</text>""");
    }

    private static void Mark(StringBuilder panel, MonitorEvent happened, string shape, TimeZoneInfo zone)
    {
        var time = TimeZoneInfo.ConvertTime(happened.Time, zone);
        var title = Escape($"{time:yyyy-MM-dd HH:mm} {happened.Kind}: {happened.Message}");
        panel.Append($"""<path class="{happened.SeverityWord}" d="{shape}"><title>{title}</title></path>""");
    }

    // XML has no way to write most control characters.
    private static string Escape(string text) => WebUtility.HtmlEncode(EventSubject.Escape(text));
}
