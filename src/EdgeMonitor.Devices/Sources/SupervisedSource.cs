using EdgeMonitor.Core.Time;

namespace EdgeMonitor.Devices.Sources;

/// <summary>
/// Runs one source on its own thread, and again after every failure, so that no device can stop another.
/// </summary>
internal sealed class SupervisedSource : IDisposable
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(5);

    // A driver can hang in close; its thread is then left behind, so that stopping stays prompt.
    private static readonly TimeSpan StopPatience = TimeSpan.FromSeconds(1);

    private readonly CancellationTokenSource _stop = new();
    private readonly SourceContext _context;
    private readonly Thread _thread;
    private long _stopAskedAt;

    public SupervisedSource(SourceOptions options, ISourceHost host)
    {
        Options = options;
        _context = new(options, host, _stop.Token);
        _thread = new(Supervise) { IsBackground = true, Name = "source" };
        _thread.Start();
    }

    public SourceOptions Options { get; }

    public SourceHealth Health => _context.Health;

    /// <summary>Asks the source to stop without waiting, so that many can stop at once.</summary>
    public void BeginStop()
    {
        if (_stop.IsCancellationRequested)
            return;
        _stopAskedAt = TimeProvider.System.GetTimestamp();
        _stop.Cancel();
    }

    public void Dispose()
    {
        BeginStop();
        var left = StopPatience - TimeProvider.System.GetElapsedTime(_stopAskedAt);
        if (_thread.Join(Durations.Max(left, TimeSpan.Zero)))
            _stop.Dispose();
    }

    private void Supervise()
    {
        var backoff = new Backoff(FirstPause, LongestPause, Random.Shared);
        while (!_stop.IsCancellationRequested)
        {
            var started = _context.Now;
            try
            {
                Options.Source.Run(_context);
            }
            catch (Exception error)
            {
                if (!_stop.IsCancellationRequested)
                    _context.Failed(Describe(error));
            }

            _context.Flush();
            _stop.Token.WaitHandle.WaitOne(backoff.Next(_context.Now - started));
        }
    }

    /// <summary>A source's own complaints are IOExceptions, which name the place already.</summary>
    private string Describe(Exception error)
    {
        if (error is IOException)
            return error.Message;
        return $"{Options.Source.Place}: {error.Message}";
    }
}
