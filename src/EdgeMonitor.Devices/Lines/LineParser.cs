using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Unicode;
using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Devices.Sources;

namespace EdgeMonitor.Devices.Lines;

/// <summary>
/// Turns <c>t1,-18.2</c> or a JSON object into a signal, allocating nothing for a name that it has seen.
/// </summary>
internal sealed class LineParser(ISignalSink sink, TimeZoneInfo zone, LineLayout layout)
{
    public static readonly string BadName = $"a name has 1 to {NamePool.MaxNameLength} characters";

    /// <summary>A longer run of digits after a point is a 1-Wire address, as OWFS writes it.</summary>
    private const int MostDecimals = 6;

    private readonly LayoutReader _layout = new(layout, sink, zone);
    private readonly NamePool _names = new();
    private readonly TimeParser _times = new(zone);
    private readonly char[] _text = new char[LineDecoder.MaxLineBytes];

    public static string Excerpt(ReadOnlySpan<byte> line) => PlainText.Excerpt(Encoding.UTF8.GetString(line));

    public void Parse(ReadOnlySpan<byte> line, Instant now)
    {
        line = line.Trim(" \t"u8);
        if (line.IsEmpty)
            return;
        var isJson = line[0] == '{' || line[^1] == '}';
        if (isJson && _layout.TryReadJson(line, now))
            return;
        if (layout.Formats.Count > 0 && !HasControlCodes(line) && _layout.TryReadText(line, now))
            return;
        if (line[0] == '#')
            return;
        if (isJson)
            TakeJson(line, now);
        else if (ParsePair(line, now) is { } problem)
            Reject(line, problem);
    }

    private static bool HasControlCodes(ReadOnlySpan<byte> line) =>
        line.ContainsAnyInRange((byte)0, (byte)8) || line.ContainsAnyInRange((byte)0x0E, (byte)0x1F);

    // Nearly every line is printable ASCII, which one pass shows.
    private static bool IsText(ReadOnlySpan<byte> line) =>
        !line.ContainsAnyExceptInRange((byte)' ', (byte)'~') || (!HasControlCodes(line) && Utf8.IsValid(line));

    /// <summary>
    /// Whether what stands for a name is a measurement. A plain count, as in <c>2,4.5</c>, is a name.
    /// </summary>
    private static bool IsMeasurement(ReadOnlySpan<byte> name)
    {
        if (name is not [(>= (byte)'0' and <= (byte)'9') or (byte)'-' or (byte)'+', ..] || FiniteNumber(name) is null)
            return false;
        var point = name.IndexOf((byte)'.');
        return name[0] is (byte)'-' or (byte)'+' || (point >= 0 && name.Length - point - 1 <= MostDecimals);
    }

    private static double? FiniteNumber(ReadOnlySpan<byte> text)
    {
        if (ShortDecimal.TryParse(text, out var value))
            return value;
        var isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value);
        if (isNumber && double.IsFinite(value))
            return value;
        return null;
    }

    private static bool? Level(ref Utf8JsonReader json) =>
        json.TokenType switch
        {
            JsonTokenType.True => true,
            JsonTokenType.False => false,
            JsonTokenType.Number when json.ValueSpan is [(byte)'0' or (byte)'1'] => json.ValueSpan[0] == '1',
            _ => null,
        };

    private void Reject(ReadOnlySpan<byte> line, string problem) => sink.Reject($"{Excerpt(line)}: {problem}");

    private void TakeJson(ReadOnlySpan<byte> line, Instant now)
    {
        if (ParseJson(line, now) is not { } problem)
            return;
        Reject(line, problem);

        // Noise or half a line may have run into a whole one.
        var lastStart = line.LastIndexOf((byte)'{');
        if (lastStart > 0)
            ParseJson(line[lastStart..], now);
    }

    /// <summary>Returns what is wrong with the line, or null once its signal is emitted.</summary>
    private string? ParsePair(ReadOnlySpan<byte> line, Instant now)
    {
        if (!IsText(line))
            return "not text; is the baud rate right?";
        if (layout.Formats.Count > 0)
            return "it fits neither 'format' nor 'columns'";
        var comma = line.IndexOf((byte)',');
        if (comma < 0)
            return "expected SENSOR,VALUE or a JSON object; any other line needs a 'format'";
        if (IsMeasurement(line[..comma]))
            return "it starts with a number and not a name; name its values in order, as in columns: [fridge, freezer]";
        if (FiniteNumber(line[(comma + 1)..]) is not { } value)
            return "the value is not a finite number";
        var nameLength = Encoding.UTF8.GetChars(line[..comma], _text);
        if (Name(_text.AsSpan(0, nameLength).TrimEnd()) is not { } sensor)
            return BadName;
        _layout.Emit(Signal.Reading(now, sensor, value));
        return null;
    }

    private string? ParseJson(ReadOnlySpan<byte> line, Instant now)
    {
        var fields = new Fields { Time = now };
        try
        {
            var json = new Utf8JsonReader(line);
            if (!json.Read() || json.TokenType != JsonTokenType.StartObject)
                return "not a JSON object";
            while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
            {
                if (ReadField(ref json, ref fields) is { } problem)
                    return problem;
            }

            json.Read();
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return "not valid JSON";
        }

        if (fields is { Sensor: { } sensor, Value: { } value })
        {
            _layout.Emit(Signal.Reading(fields.Time, sensor, value));
        }
        else if (fields is { Eye: { } eye, IsOn: { } isOn })
        {
            sink.Emit(Signal.Edge(fields.Time, eye, isOn));
        }
        else if (fields is { Item: { } item, Location: { } location })
        {
            sink.Emit(Signal.Sighting(fields.Time, item, location, fields.Destination));
        }
        else
        {
            return "expected sensor and a finite value, eye and blocked (true or false), or item and location; "
                + "other keys need 'values'";
        }
        return null;
    }

    private string? ReadField(ref Utf8JsonReader json, ref Fields fields)
    {
        var key = json.ValueSpan;
        json.Read();
        if (key.SequenceEqual("sensor"u8))
            return ReadName(ref json, out fields.Sensor);
        if (key.SequenceEqual("eye"u8) || key.SequenceEqual("contact"u8))
            return ReadName(ref json, out fields.Eye);
        if (key.SequenceEqual("item"u8))
            return ReadName(ref json, out fields.Item);
        if (key.SequenceEqual("location"u8))
            return ReadName(ref json, out fields.Location);
        if (key.SequenceEqual("value"u8))
        {
            fields.Value = FiniteNumber(json.ValueSpan);
        }
        else if (key.SequenceEqual("blocked"u8) || key.SequenceEqual("on"u8))
        {
            fields.IsOn = Level(ref json);
        }
        else if (key.SequenceEqual("destination"u8))
        {
            fields.Destination = Name(Text(ref json));
        }
        else if (key.SequenceEqual("time"u8) && json.TokenType != JsonTokenType.Null)
        {
            if (!_times.TryParse(Text(ref json), out var time))
                return $"expected {TimeParser.Expected}";
            fields.Time = sink.FromDeviceClock(time);
        }

        json.Skip();
        return null;
    }

    private string? ReadName(ref Utf8JsonReader json, out string? name)
    {
        name = Name(Text(ref json));
        if (name is null)
            return BadName;
        return null;
    }

    private string? Name(ReadOnlySpan<char> text)
    {
        if (text.Length is > 0 and <= NamePool.MaxNameLength)
            return _names.Get(text);
        return null;
    }

    private Span<char> Text(ref Utf8JsonReader json)
    {
        var length = json.TokenType switch
        {
            JsonTokenType.String => json.CopyString(_text),
            JsonTokenType.Number => Encoding.UTF8.GetChars(json.ValueSpan, _text),
            _ => 0,
        };
        return _text.AsSpan(0, length);
    }

    private struct Fields
    {
        public Instant Time;
        public string? Sensor;
        public string? Eye;
        public string? Item;
        public string? Location;
        public string? Destination;
        public double? Value;
        public bool? IsOn;
    }
}
