using System.Text;
using System.Text.Json.Nodes;
using EdgeMonitor.Detection.Events;
using EdgeMonitor.Records.Events;
using Serilog;
using Serilog.Core;
using Serilog.Events;
using Serilog.Formatting;
using Serilog.Parsing;
using Serilog.Sinks.File;

namespace EdgeMonitor.Logging;

/// <summary>One line for each event and for each change in the service's health, on the console and in size-capped files.</summary>
internal sealed class ServiceLog : IDisposable
{
    /// <summary>A link to the file being written, since that file's name changes as it rolls and <c>tail -F</c> follows a name.</summary>
    public const string CurrentLink = "current";

    private readonly Lock _lock = new();
    private readonly TimeProvider _time;
    private readonly FailureCount _failures = new();
    private (LogOptions Options, TimeZoneInfo Zone, Logger Logger) _target;

    public ServiceLog(LogOptions options, TimeZoneInfo zone, TimeProvider time) => (_time, _target) = (time, (options, zone, Create(options)));

    /// <summary>Lines that the files or the console could not take, as on a full disk or an unread pipe.</summary>
    public long DroppedLines => _failures.Count + ConsoleQueue.Shared.Dropped;

    public void Reconfigure(LogOptions options, TimeZoneInfo zone)
    {
        lock (_lock)
        {
            if (options != _target.Options)
                _target.Logger.Dispose();
            _target = (options, zone, options == _target.Options ? _target.Logger : Create(options));
        }
    }

    public void Info(string message) => Write(LogEventLevel.Information, "info", message);

    public void Warn(string message) => Write(LogEventLevel.Warning, "warning", message);

    public void Error(string message) => Write(LogEventLevel.Error, "error", message);

    public void Event(MonitorEvent happened, byte[] payload)
    {
        var level = happened.Severity switch { Severity.Info => LogEventLevel.Information, Severity.Warning => LogEventLevel.Warning, _ => LogEventLevel.Error };
        lock (_lock)
            Emit(happened.Time, level, _target.Options.IsJson ? Encoding.UTF8.GetString(payload) : EventLine.Format(happened, _target.Zone));
    }

    public void Dispose()
    {
        lock (_lock)
            _target.Logger.Dispose();
        ConsoleQueue.Shared.Drain();
    }

    private Logger Create(LogOptions options)
    {
        var setup = new LoggerConfiguration();
        if (options.ToConsole)
            setup.WriteTo.Sink(ConsoleQueue.Shared);
        if (options.Folder is { } folder)
        {
            setup.WriteTo.Fallible(
                sinks => sinks.File(new WholeLine(), Path.Combine(folder, "edgemonitor.log"), fileSizeLimitBytes: options.MaxFileBytes, rollOnFileSizeLimit: true, retainedFileCountLimit: options.Files, hooks: new LinkToCurrent()),
                _failures);
        }

        return setup.CreateLogger();
    }

    private void Write(LogEventLevel level, string word, string message)
    {
        var now = _time.GetUtcNow();
        lock (_lock)
        {
            Emit(now, level, _target.Options.IsJson
                ? Json.ToText(new JsonObject { ["time"] = CloudEvent.Timestamp(now), ["level"] = word, ["message"] = message })
                : EventLine.Format(now, _target.Zone, word, message));
        }
    }

    // The line is one text token, so that braces in a sensor's name are never taken for a template.
    private void Emit(DateTimeOffset time, LogEventLevel level, string line) => _target.Logger.Write(new LogEvent(time, level, null, new MessageTemplate(line, [new TextToken(line)]), []));

    private sealed class WholeLine : ITextFormatter
    {
        public void Format(LogEvent logEvent, TextWriter output) => output.Write(logEvent.MessageTemplate.Text + "\n");
    }

    private sealed class FailureCount : ILoggingFailureListener
    {
        public long Count { get; private set; }

        public void OnLoggingFailed(object sender, LoggingFailureKind kind, string message, IReadOnlyCollection<LogEvent>? events, Exception? exception)
        {
            if (Count++ == 0)
                Console.Error.WriteLine($"warning: the log file cannot be written: {exception?.Message ?? message}");
        }
    }

    private sealed class LinkToCurrent : FileLifecycleHooks
    {
        public override Stream OnFileOpened(string path, Stream underlyingStream, Encoding encoding)
        {
            var link = Path.Combine(Path.GetDirectoryName(path)!, CurrentLink);
            try
            {
                File.Delete(link);
                File.CreateSymbolicLink(link, Path.GetFileName(path));
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // Some file systems have no links, and the log itself matters more.
            }

            return underlyingStream;
        }
    }
}
