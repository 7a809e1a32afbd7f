using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Detection;
using EdgeMonitor.Detection.Events;
using EdgeMonitor.Detection.Groups;

namespace EdgeMonitor.Replaying;

/// <summary>
/// The CSV that <c>replay --scores</c> writes, in the order of the input's rows. It is made with its first row, so that
/// bad input spoils no earlier file.
/// </summary>
/// <param name="isReversed">Whether the input is being replayed from its last row.</param>
internal sealed class ScoreFile(string path, Func<bool> isReversed) : IDisposable
{
    private StreamWriter? _writer;
    private Stack<string>? _heldRows;

    public void Write(Engine engine, Signal reading) =>
        Write(
            engine.Sink.Calendar.ToUtc(reading.Time),
            reading.Subject,
            engine.Baselines.Latest ?? engine.Temperature.Latest
        );

    public void Write(Engine engine, GroupSample sample) =>
        Write(engine.Sink.Calendar.ToUtc(sample.Time), sample.Group, sample.Verdict ?? default);

    public void Dispose()
    {
        foreach (var row in _heldRows ?? [])
            _writer!.WriteLine(row);
        _writer?.Dispose();
    }

    private void Write(DateTimeOffset time, string subject, Strangeness verdict)
    {
        _writer ??= Open();
        var flag = Convert.ToInt32(verdict.IsOutlier);
        var row = $"{CloudEvent.Timestamp(time)},{PlainText.CsvCell(subject)},{verdict.Score:G9},{flag}";
        if (_heldRows is null)
            _writer.WriteLine(row);
        else
            _heldRows.Push(row);
    }

    private StreamWriter Open()
    {
        try
        {
            StreamWriter writer = new(path) { NewLine = "\n" };
            writer.WriteLine("time,subject,score,outlier");
            _heldRows = isReversed() ? [] : null;
            return writer;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"--scores {path}: cannot be written: {error.Message}");
        }
    }
}
