namespace EdgeMonitor.Commands;

/// <summary>
/// Shows how far long work has come: a bar on a terminal, and a line now and then in a pipe. Short work shows nothing.
/// </summary>
internal sealed class ProgressBar(TextWriter output, bool isTerminal, TimeProvider time) : IDisposable
{
    private const int Cells = 30;

    private static readonly TimeSpan FirstBarAfter = TimeSpan.FromSeconds(0.5);
    private static readonly TimeSpan BarInterval = TimeSpan.FromSeconds(0.1);
    private static readonly TimeSpan LineInterval = TimeSpan.FromSeconds(5);

    private readonly long _started = time.GetTimestamp();
    private TimeSpan _nextShow = isTerminal ? FirstBarAfter : LineInterval;
    private int _shownLength;

    public static ProgressBar OnStandardError() =>
        new(Console.Error, isTerminal: !Console.IsErrorRedirected, TimeProvider.System);

    /// <param name="done">From 0 to 1.</param>
    public void Show(string stage, double done)
    {
        var elapsed = time.GetElapsedTime(_started);
        if (elapsed < _nextShow)
            return;
        var bar = new string('#', (int)(Math.Clamp(done, 0, 1) * Cells)).PadRight(Cells, '-');
        var line = $"{stage, -8} [{bar}] {done * 100, 3:0}%  {elapsed.TotalSeconds:0} s";
        if (isTerminal)
        {
            output.Write($"\r{line}");
            _shownLength = line.Length;
            _nextShow = elapsed + BarInterval;
        }
        else
        {
            output.Write($"{line}\n");
            _nextShow = elapsed + LineInterval;
        }
    }

    /// <summary>Writes a warning without tangling it in the bar.</summary>
    public void Tell(string message)
    {
        Erase();
        CommandLine.Tell(message);
    }

    public void Erase()
    {
        if (_shownLength > 0)
            output.Write($"\r{new string(' ', _shownLength)}\r");
        _shownLength = 0;
    }

    public void Dispose() => Erase();
}
