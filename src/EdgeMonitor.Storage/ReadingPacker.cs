using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Text;
using EdgeMonitor.Core.Time;

namespace EdgeMonitor.Storage;

internal readonly record struct StoredReading(string Sensor, long UnixMilliseconds, double Value);

/// <summary>
/// Packs readings exactly, in about 6 bytes each, so that a minute of all sensors is one small append. A reading is
/// three variable-length integers: the sensor's number (followed by its name the first time), the milliseconds since
/// the reading before, and the value in ten-thousandths, doubled. An odd value is followed by the 8 bytes of a double
/// that has no such form.
/// </summary>
internal sealed class ReadingPacker
{
    // Each block costs a sync. With its last reading, this still fits a pooled buffer of 128 KB.
    private const int FullBytes = 120 << 10;
    private const int MostBytes = 512 << 10;
    private const int ReadingsPerName = 8;
    private const int MostIntegerBytes = 10;
    private const double Scale = 10_000;

    private readonly Dictionary<string, int> _numbers = [];
    private readonly List<string> _names = [];
    private byte[] _bytes = new byte[FullBytes + 1024];
    private int _length;
    private long _count;
    private long _previous;
    private long _first;
    private long _last;
    private int _number;

    /// <summary>With thousands of sensors a block is let grow, or it would be mostly their names.</summary>
    public bool IsFull
    {
        get
        {
            var isMostlyReadings = _count >= ReadingsPerName * _numbers.Count;
            if (isMostlyReadings)
                return _length >= FullBytes;
            return _length >= MostBytes;
        }
    }

    public static IEnumerable<StoredReading> Unpack(ArraySegment<byte> packed)
    {
        using var reader = new BinaryReader(
            new MemoryStream(packed.Array!, packed.Offset, packed.Count),
            Encoding.UTF8
        );
        List<string> sensors = [];
        for (long time = 0; reader.BaseStream.Position < packed.Count; )
        {
            var number = reader.Read7BitEncodedInt();
            if (number == sensors.Count)
                sensors.Add(reader.ReadString());
            time += Unfold(reader.Read7BitEncodedInt64());
            yield return new(sensors[number], time, ReadValue());
        }

        // The lowest bit says that the value follows in full.
        double ReadValue()
        {
            var coded = reader.Read7BitEncodedInt64();
            if ((coded & 1) != 0)
                return reader.ReadDouble();
            return Unfold(coded >> 1) / Scale;
        }
    }

    public void Add(string sensor, long unixMilliseconds, double value)
    {
        WriteSensor(sensor);
        WriteInteger(Fold(unixMilliseconds - _previous));
        WriteValue(value);
        if (_count++ == 0)
            _first = _last = unixMilliseconds;
        _first = Math.Min(_first, unixMilliseconds);
        _last = Math.Max(_last, unixMilliseconds);
        _previous = unixMilliseconds;
    }

    /// <summary>
    /// What has been added since the last <see cref="Clear"/>, valid until the next; null if nothing has.
    /// </summary>
    public ReadingBlock? ToBlock(Instant now)
    {
        if (_count == 0)
            return null;
        return new(now, _first, _last, _count, new(_bytes, 0, _length));
    }

    public void Clear()
    {
        _length = 0;
        _numbers.Clear();
        _names.Clear();
        _count = 0;
        _previous = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WriteSensor(string sensor)
    {
        // Sensors mostly come round in the same order, which spares the look-up.
        _number++;
        var isNext = _number < _names.Count && ReferenceEquals(_names[_number], sensor);
        if (isNext || _numbers.TryGetValue(sensor, out _number))
        {
            WriteInteger(_number);
            return;
        }

        _number = _names.Count;
        _numbers.Add(sensor, _number);
        _names.Add(sensor);
        WriteInteger(_number);
        var length = Encoding.UTF8.GetByteCount(sensor);
        WriteInteger(length);
        _length += Encoding.UTF8.GetBytes(sensor, RoomFor(length));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WriteValue(double value)
    {
        const double LargestExact = 1e15;
        const int DoubleFollows = 1;
        var scaled = Math.Round(value * Scale);
        if (Math.Abs(scaled) < LargestExact && scaled / Scale == value)
        {
            WriteInteger(Fold((long)scaled) << 1);
            return;
        }

        WriteInteger(DoubleFollows);
        BinaryPrimitives.WriteDoubleLittleEndian(RoomFor(sizeof(double)), value);
        _length += sizeof(double);
    }

    /// <summary>Seven bits to a byte, as <see cref="BinaryReader.Read7BitEncodedInt64"/> reads them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WriteInteger(long value)
    {
        const byte MoreFollows = 0x80;
        var room = RoomFor(MostIntegerBytes);
        var count = 0;
        var rest = (ulong)value;
        for (; rest >= MoreFollows; rest >>= 7)
            room[count++] = (byte)(rest | MoreFollows);
        room[count++] = (byte)rest;
        _length += count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<byte> RoomFor(int count)
    {
        if (_length + count > _bytes.Length)
            Array.Resize(ref _bytes, Math.Max(_length + count, 2 * _bytes.Length));
        return _bytes.AsSpan(_length);
    }

    /// <summary>Interleaves negative and positive numbers, so that small ones of either sign are short.</summary>
    private static long Fold(long signed) => (signed << 1) ^ (signed >> 63);

    private static long Unfold(long folded) => (folded >>> 1) ^ -(folded & 1);
}
