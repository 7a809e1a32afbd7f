using System.Text;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Core.Time;

namespace EdgeMonitor.Import.Tests;

/// <summary>Known readings, written in a shape and among other quantities that are drawn at random.</summary>
public sealed class MixedShapeTests : IDisposable
{
    private const int Files = 400;
    private const string UnnamedProbe = "Walk-in";

    private static readonly string[] CelsiusHeaders = ["Temperature", "temp", "Air (°C)", "Temperatur [°C]", "T"];
    private static readonly string[] Dates = ["yyyy-MM-dd", "dd.MM.yyyy", "MM.dd.yyyy", "MM/dd/yyyy", "dd/MM/yyyy"];
    private static readonly string[] Clocks = ["HH:mm", "HH:mm:ss", "hh:mm:ss tt", "HH:mm:ss+0000", "HH:mm 'klk'"];
    private static readonly Encoding[] Encodings = [new UTF8Encoding(false), Encoding.UTF8, Encoding.Unicode];
    private static readonly (string Header, double Low, double High)[] Others =
    [
        ("Humidity", 30, 90),
        ("RH (%)", 30, 90),
        ("Dew point (°C)", -20, 0),
        ("Set point (°C)", 3, 3),
        ("acceleration z", -1, 1),
        ("wind direction", 0, 360),
        ("Vcell", 2900, 3100),
        ("rain", 0, 4),
        ("Irradiance (W/m^2)", 0, 30),
        ("pressure", 980, 1030),
    ];

    /// <summary>Quantities with a probe's range and decimals, which nothing in a file tells from one.</summary>
    private static readonly (string Header, double Low, double High)[] LookAlikes =
    [
        ("acidity", 6, 8),
        ("Windstärke", 2, 12),
        ("tilt", -9, 9),
    ];

    /// <summary>The same, but for the form of their headers.</summary>
    private static readonly string[][] TellingHeaders =
    [
        ["pH"],
        ["Füllstand [cm]"],
        ["vent (kn)"],
        ["ax", "ay", "az"],
    ];

    private readonly TempFolder _folder = new();
    private readonly Random _random = new(19);

    [Fact]
    public void The_result_is_the_same_readings_or_a_refusal()
    {
        var read = 0;
        for (var round = 0; round < Files; round++)
        {
            var known = DrawReadings();
            var text = Write(known);
            File.WriteAllText(_folder["export"], text, Pick(Encodings));
            if (TryRead() is not { } found)
                continue;
            read++;
            Assert.True(known.SequenceEqual(found), $"misread:\n{text}");
        }

        // Refusing everything would satisfy the property too.
        Assert.InRange(read, Files / 2, Files);
    }

    [Fact]
    public void A_look_alike_is_left_alone_asked_about_or_declared_as_a_guess()
    {
        var named = 0;
        var guessed = 0;
        for (var round = 0; round < Files; round++)
        {
            var known = DrawReadings();
            var mark = Pick(['.', ',']);
            var probe = Temperatures(known, mark);
            if (OneIn(2))
                probe = [UnnamedProbe, .. known.Select(reading => Number(reading.Celsius, mark))];
            var text = Write(known, ';', [probe, .. DrawLookAlikes(known.Count, mark)]);
            File.WriteAllText(_folder["export"], text, Pick(Encodings));
            if (TryReadSensors() is not var (readings, presumed))
                continue;

            Assert.True(known.SequenceEqual(readings[probe[0]]), $"misread:\n{text}");
            var sensors = readings.Select(sensor => sensor.Key).ToList();
            if (probe[0] == UnnamedProbe)
            {
                guessed++;
                Assert.Equal(sensors.Order(), presumed.Order());
                Assert.All(sensors.Except([UnnamedProbe]), sensor =>
                    Assert.Contains(LookAlikes, other => other.Header == sensor)
                );
            }
            else
            {
                named++;
                Assert.Equal([probe[0]], sensors);
                Assert.Empty(presumed);
            }
        }

        Assert.InRange(named, Files / 5, Files);
        Assert.InRange(guessed, Files / 10, Files);
    }

    public void Dispose() => _folder.Dispose();

    private T Pick<T>(T[] choices) => choices[_random.Next(choices.Length)];

    private bool OneIn(int count) => _random.Next(count) == 0;

    /// <summary>They pass a midnight, without which nothing could tell 03.05. from 05.03.</summary>
    private List<(DateTime Time, double Celsius)> DrawReadings()
    {
        var count = _random.Next(12, 40);
        var minutes = Pick([1, 5, 15, 60]);
        var midnight = new DateTime(2026, 1, 2).AddDays(_random.Next(360));
        var start = midnight.AddMinutes(-minutes * _random.Next(3, count - 3));
        var level = Pick([-25, -18, 3, 12]);
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(row => (start.AddMinutes(row * minutes), Math.Round(level + (_random.Next(30) / 10.0), 1))),
        ];
    }

    private string Write(List<(DateTime Time, double Celsius)> known)
    {
        var separator = Pick([',', ';', '\t']);
        var mark = Pick(['.', ',']);
        if (separator == ',')
            mark = '.';
        List<string[]> values = [Temperatures(known, mark)];
        foreach (var (header, low, high) in Others.Where(_ => OneIn(4)))
            values.Add([header, .. known.Select(_ => Number(low + (_random.NextDouble() * (high - low)), mark))]);
        return Write(known, separator, values);
    }

    /// <summary>Columns with one decimal, as the temperatures have.</summary>
    private List<string[]> DrawLookAlikes(int rows, char mark)
    {
        var (header, low, high) = Pick(LookAlikes);
        List<string[]> columns = [Column(header, low, high)];
        if (OneIn(3))
            columns.AddRange(Pick(TellingHeaders).Select(telling => Column(telling, 1, 9)));
        return columns;

        string[] Column(string name, double least, double most)
        {
            var numbers = Enumerable.Range(0, rows).Select(_ => least + (_random.NextDouble() * (most - least)));
            return [name, .. numbers.Select(number => Number(Math.Round(number, 1), mark))];
        }
    }

    private string Write(List<(DateTime Time, double Celsius)> known, char separator, List<string[]> values)
    {
        List<string[]> columns = [.. Times(known), .. values.OrderBy(_ => _random.Next())];
        if (OneIn(3))
            columns.Insert(0, ["No.", .. known.Select((_, row) => $"{row + 1}")]);

        var lines = Enumerable
            .Range(0, known.Count + 1)
            .Select(row => string.Join(separator, columns.Select(column => column[row])))
            .ToList();
        if (OneIn(4))
            lines.Reverse(1, known.Count);
        if (OneIn(3))
            lines.InsertRange(0, ["Logger 7 export", ""]);
        return string.Join(Pick(["\n", "\r\n"]), lines);
    }

    private string[] Temperatures(List<(DateTime Time, double Celsius)> known, char mark)
    {
        if (OneIn(5))
            return ["Probe (°F)", .. known.Select(reading => Number((reading.Celsius * 1.8) + 32, mark))];
        var header = Pick(CelsiusHeaders);
        if (OneIn(5))
            header = UnnamedProbe;
        return [header, .. known.Select(reading => Number(reading.Celsius, mark))];
    }

    private List<string[]> Times(List<(DateTime Time, double Celsius)> known)
    {
        var date = Pick(Dates);
        var clock = Pick(Clocks);
        if (OneIn(2))
            return [Column("Timestamp", $"{date} {clock}")];
        return [Column("Date", date), Column(Pick(["Time", "Timestamp", "Klokke"]), clock)];

        string[] Column(string header, string format) =>
            [header, .. known.Select(reading => reading.Time.ToString(format, null))];
    }

    private static string Number(double number, char mark) => $"{number:0.0#}".Replace('.', mark);

    private List<(DateTime, double)>? TryRead() => TryReadSensors()?.Readings.SelectMany(sensor => sensor).ToList();

    private (ILookup<string, (DateTime, double)> Readings, IReadOnlyList<string> Presumed)? TryReadSensors()
    {
        try
        {
            using SignalFile file = new(_folder["export"], new(), _ => { });
            List<(string Sensor, DateTime Time, double Value)> found = [];
            while (file.TryRead(out var signal))
            {
                var time = new Calendar(TimeZoneInfo.Utc).ToUtc(signal.Time).DateTime;
                found.Add((signal.Subject, time, Math.Round(signal.Value, 1)));
            }

            return (found.ToLookup(reading => reading.Sensor, reading => (reading.Time, reading.Value)), file.Presumed);
        }
        catch (InputException)
        {
            return null;
        }
    }
}
