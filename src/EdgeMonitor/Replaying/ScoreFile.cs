using EdgeMonitor.Detection;
using EdgeMonitor.Records.Files;

namespace EdgeMonitor.Replaying;

/// <summary>The CSV that <c>replay --scores</c> writes.</summary>
internal sealed class ScoreFile : IDisposable
{
    private readonly StreamWriter _writer;

    public ScoreFile(string path)
    {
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

    public void Write(DateTimeOffset time, string subject, Strangeness verdict) =>
        _writer.WriteLine($"{Records.Events.CloudEvent.Timestamp(time)},{PlainText.CsvCell(subject)},{verdict.Score:G9},{(verdict.IsOutlier ? 1 : 0)}");

    public void Dispose() => _writer.Dispose();
}
