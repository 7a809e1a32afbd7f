using System.Buffers;
using System.Text;
using EdgeMonitor.Detection;
using EdgeMonitor.Detection.Conveyor;

namespace EdgeMonitor.Records.Analysis;

/// <summary>Writes a row for every scored passage, straight to bytes: this file is larger than the input.</summary>
internal sealed class OutlierFile(string path, TimeCells times) : IDisposable
{
    public const string Name = "outliers.csv";

    private const int MaxRowBytes = 8192;
    private const double MaxScore = 1e15;

    private static readonly SearchValues<byte> NeedsQuotes = SearchValues.Create(",\"\r\n"u8);
    private static readonly byte[][] ClassCells = [.. Enum.GetValues<PassageClass>().Select(known => Encoding.UTF8.GetBytes($",{known.Name()}\n"))];

    private readonly FileStream _file = Open(path);
    private readonly byte[] _buffer = new byte[1 << 18];
    private byte[] _segmentCell = [];
    private int _used;

    public void Begin(string segment) => _segmentCell = Encoding.UTF8.GetBytes($",{PlainText.CsvCell(segment)},");

    public void Write(ReadOnlySpan<byte> item, long startTicks, long durationTicks, double score, PassageClass passageClass)
    {
        if (_used > _buffer.Length - MaxRowBytes)
            Flush();
        var isPlain = char.IsAsciiLetterOrDigit((char)item[0]) && !item.ContainsAny(NeedsQuotes);
        Append(isPlain ? item : Encoding.UTF8.GetBytes(PlainText.CsvCell(Encoding.UTF8.GetString(item))));
        Append(_segmentCell);
        _used += times.WriteTime(_buffer.AsSpan(_used), startTicks);
        _buffer[_used++] = (byte)',';
        _used += times.WriteSeconds(_buffer.AsSpan(_used), durationTicks);
        _buffer[_used++] = (byte)',';
        _used += TimeCells.WriteDecimal(_buffer.AsSpan(_used), (ulong)((Math.Min(score, MaxScore) * 1e4) + 0.5), decimals: 4);
        Append(ClassCells[(int)passageClass]);
    }

    public void Dispose()
    {
        using (_file)
            Flush();
    }

    private static FileStream Open(string path)
    {
        var file = new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 0);
        file.Write("item,segment,start,duration_s,score,class\n"u8);
        return file;
    }

    private void Append(ReadOnlySpan<byte> bytes)
    {
        bytes.CopyTo(_buffer.AsSpan(_used));
        _used += bytes.Length;
    }

    private void Flush()
    {
        _file.Write(_buffer, 0, _used);
        _used = 0;
    }
}
