using System.Collections.Concurrent;
using System.Text;
using Serilog.Core;
using Serilog.Events;

namespace EdgeMonitor.Logging;

/// <summary>
/// Writes log lines to standard output on a thread of its own, so that a frozen SSH connection or an unread pipe cannot stop
/// the monitoring. Once it is full, new lines are counted and left to the log files.
/// </summary>
internal sealed class ConsoleQueue : ILogEventSink
{
    private const int Capacity = 10_000;
    private static readonly TimeSpan DrainPatience = TimeSpan.FromMilliseconds(500);

    private readonly ConcurrentQueue<string> _lines = [];
    private readonly object _gate = new();
    private long _dropped;
    private int _unwritten;

    private ConsoleQueue() => new Thread(WriteAll) { IsBackground = true, Name = "console" }.Start();

    public static ConsoleQueue Shared { get; } = new();

    public long Dropped => Volatile.Read(ref _dropped);

    public void Emit(LogEvent logEvent)
    {
        lock (_gate)
        {
            if (_unwritten == Capacity)
            {
                _dropped++;
                return;
            }

            _unwritten++;
            _lines.Enqueue(logEvent.MessageTemplate.Text);
            Monitor.PulseAll(_gate);
        }
    }

    /// <summary>Gives the last lines a moment to get out.</summary>
    public void Drain() => SpinWait.SpinUntil(() => Volatile.Read(ref _unwritten) == 0, DrainPatience);

    private void WriteAll()
    {
        using var output = Console.OpenStandardOutput();
        for (var written = 0; ;)
        {
            lock (_gate)
            {
                for (_unwritten -= written; _unwritten == 0;)
                    Monitor.Wait(_gate);
            }

            for (written = 0; written < 100 && _lines.TryDequeue(out var line); written++)
            {
                try
                {
                    output.Write(Encoding.UTF8.GetBytes(line + "\n"));
                }
                catch (IOException)
                {
                    lock (_gate)
                        _dropped++;
                }
            }
        }
    }
}
