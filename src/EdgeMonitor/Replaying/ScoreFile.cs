using EdgeMonitor.Detection;
using EdgeMonitor.Records.Files;

namespace EdgeMonitor.Replaying;

/// <summary>The CSV that <c>replay --scores</c> writes.</summary>
internal sealed class ScoreFile : IDisposable
{
    private readonly StreamWriter _writer;
    private readonly Stack<string>? _heldRows;

    /// <param name="isReversed">The input is replayed from its last row, so the scores are turned round to match it.</param>
    public ScoreFile(string path, bool isReversed)
    {
        _heldRows = isReversed ? [] : null;
        try
        {
            _writer = new(path) { NewLine = "\n" };
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"--scores {path}: cannot be written: {error.Message}");
        }

        _writer.WriteLine("time,subject,score,outlier");
    }

    public void Write(DateTimeOffset time, string subject, Strangeness verdict)
    {
        var row = $"{Records.Events.CloudEvent.Timestamp(time)},{PlainText.CsvCell(subject)},{verdict.Score:G9},{(verdict.IsOutlier ? 1 : 0)}";
        if (_heldRows is null)
            _writer.WriteLine(row);
        else
            _heldRows.Push(row);
    }

    public void Dispose()
    {
        foreach (var row in _heldRows ?? [])
            _writer.WriteLine(row);
        _writer.Dispose();
    }
}
