using System.Text;

namespace EdgeMonitor.Reports.Trips;

/// <summary>A sensor's readings as SVG, which prints sharply and needs no script.</summary>
internal static class SvgChart
{
    private const int Width = 844;
    private const int Height = 214;

    /// <summary>The plot, with room around it for the labels.</summary>
    private const string ViewBox = "-46 -10 900 250";

    private const int HalfLabelWidth = 32;

    public static string Draw(SensorRecord sensor, TimeZoneInfo zone)
    {
        ChartLayout chart = new([sensor], Width, Height);
        StringBuilder svg = new($"""<svg viewBox="{ViewBox}" role="img" aria-label="Readings over time">""");
        DrawInto(svg, chart, sensor, zone);
        return svg.Append("</svg>").ToString();
    }

    public static void DrawInto(StringBuilder svg, ChartLayout chart, SensorRecord sensor, TimeZoneInfo zone)
    {
        Shade(svg, chart.Gaps, "gap", chart.Height);
        Shade(svg, chart.Excursions, "out", chart.Height);
        DrawAxes(svg, chart, zone);
        foreach (var (from, to, y) in chart.Limits)
            svg.Append($"""<path class="limit" d="M{from:0.#} {y:0.#}H{to:0.#}"/>""");
        foreach (var x in chart.Defrosts)
            svg.Append($"""<path class="defrost" d="M{x} 7l-3-7h6z"/>""");

        // A stroke of no length shows a lone reading as a dot.
        svg.Append("""<path class="line" d=" """);
        foreach (var piece in chart.Line(sensor))
            svg.Append('M').AppendJoin('L', piece.Select(point => $"{point.X:0.#} {point.Y:0.#}")).Append("h0");
        svg.Append("\"/>");
    }

    private static void Shade(StringBuilder svg, IEnumerable<(int X, int Width)> bands, string kind, double height)
    {
        foreach (var (x, width) in bands)
            svg.Append($"""<rect class="{kind}" x="{x}" y="0" width="{width}" height="{height}"/>""");
    }

    private static void DrawAxes(StringBuilder svg, ChartLayout chart, TimeZoneInfo zone)
    {
        foreach (var (y, label) in chart.ValueTicks())
        {
            svg.Append($"""<path class="grid" d="M0 {y:0.#}H{chart.Width}"/>""");
            svg.Append($"""<text x="-6" y="{y + 4:0.#}" text-anchor="end">{label}</text>""");
        }

        foreach (var (x, label) in chart.TimeTicks(zone))
        {
            var labelX = Math.Min(x, chart.Width - HalfLabelWidth);
            svg.Append($"""<path class="grid" d="M{x:0.#} 0V{chart.Height}"/>""");
            svg.Append($"""<text x="{labelX:0.#}" y="{chart.Height + 18}" text-anchor="middle">{label}</text>""");
        }
    }
}
