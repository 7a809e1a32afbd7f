using EdgeMonitor.Core.Text;
using EdgeMonitor.Import.Layout;
using EdgeMonitor.Import.Parsing;

namespace EdgeMonitor.Import.Tests;

/// <summary>Files in which no column is named as a temperature. In the texts a bar ends a line.</summary>
public sealed class GuessTests : IDisposable
{
    private readonly TempFolder _folder = new();

    [Theory]
    [InlineData("accel x,accel y,accel z", "'accel x' looks like one of three axes")]
    [InlineData("fridge,X_g,Y_g,Z_g", "'X_g' looks like one of three axes")]
    [InlineData("pH", "'pH' seems to have another quantity's unit")]
    [InlineData("dairy,Tank pH", "'Tank pH' seems")]
    [InlineData("Wind (kn),humidity", "'Wind (kn)' seems")]
    [InlineData("Volumen [m³]", "'Volumen [m³]' seems")]
    public void A_header_with_another_quantitys_form_is_asked_about(string headers, string doubt)
    {
        var refusal = Assert.Throws<InputException>(() => Presumed(Wide(headers))).Message;

        Assert.Contains(doubt, refusal);
        Assert.Contains("choose with --column", refusal);
    }

    [Theory]
    [InlineData("dairy")]
    [InlineData("dairy,meat")]
    [InlineData("dairy (top),meat (B),fish (NW),veg (2)")]
    [InlineData("dairy (lt),dairy (rt)")]
    [InlineData("pA,pB")]
    [InlineData("tA")]
    [InlineData("w,x,y,z")]
    [InlineData("room x,room y,room z")]
    public void Rooms_and_probes_are_read_and_declared(string headers) =>
        Assert.Equal(headers.Split(','), Presumed(Wide(headers)));

    [Fact]
    public void Values_that_rest_at_zero_are_asked_about() =>
        Assert.Contains(
            "'gust' rests at 0",
            Assert.Throws<InputException>(() => Presumed(Trace("gust", row => Math.Max(0, Wave(row))))).Message
        );

    [Fact]
    public void A_probe_may_pass_through_zero_touch_it_or_leave_its_ice()
    {
        Assert.Equal(["fish"], Presumed(Trace("fish", Wave)));
        Assert.Equal(["fish"], Presumed(Trace("fish", row => row % 20 / 10.0)));
        Assert.Equal(["fish"], Presumed(Trace("fish", row => Math.Max(0, row - 50) / 10.0)));
    }

    [Fact]
    public void A_sensor_that_a_late_row_names_is_declared_too()
    {
        var rows = Enumerable.Range(0, 3100).Select(row => $"{row},air temp,4.5|");

        Assert.Equal(["acidity"], Presumed($"time,sensor,value|{string.Concat(rows)}3100,acidity,6.5"));
    }

    [Theory]
    [InlineData("time,temperature,acidity|10,4.5,6.5")]
    [InlineData("time,dairy|10,4.5 °C")]
    [InlineData("time,sensor,value,unit|10,dairy,4.5,°C")]
    public void Evidence_leaves_nothing_to_declare(string text) => Assert.Empty(Presumed(text));

    [Fact]
    public void The_users_word_settles_a_guess()
    {
        Assert.Empty(Presumed(Wide("pH,dairy"), new() { Columns = ["pH"] }));
        Assert.Empty(Presumed(Wide("dairy"), new() { Scale = Scale.Celsius }));
        Assert.Equal(["dairy", "meat"], Presumed(Wide("dairy,meat"), new() { Scale = Scale.Celsius }));
        Assert.Equal(["meat"], Presumed(Wide("pH,meat"), new() { IsNamed = name => name == "pH" }));
    }

    public void Dispose() => _folder.Dispose();

    private static double Wave(int row) => 6 * Math.Sin(row / 2.3);

    private static string Trace(string header, Func<int, double> value) =>
        $"time,{header}|" + string.Join('|', Enumerable.Range(0, 100).Select(row => $"{row * 60},{value(row):0.0}"));

    private static string Wide(string headers)
    {
        var rows = Enumerable
            .Range(0, 10)
            .Select(row => $"{row * 60}" + string.Concat(headers.Split(',').Select(_ => $",4.{row}")));
        return $"time,{headers}|{string.Join('|', rows)}";
    }

    private IReadOnlyList<string> Presumed(string text, SignalOptions? options = null)
    {
        using SignalFile file = new(_folder.Write("export.csv", text.Replace('|', '\n')), options ?? new(), _ => { });
        var readings = 0;
        while (file.TryRead(out _))
            readings++;
        Assert.NotEqual(0, readings);
        return file.Presumed;
    }
}
