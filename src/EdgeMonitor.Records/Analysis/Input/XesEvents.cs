using System.Xml;
using EdgeMonitor.Detection;
using EdgeMonitor.Records.Files;

namespace EdgeMonitor.Records.Analysis;

/// <summary>Streams an event log in XES (IEEE 1849): a trace is an item, and an event's name is its location.</summary>
internal sealed class XesEvents(AnalysisOptions options, EventLog log, Action<string> warn)
{
    private const int SkippedEventsShown = 5;
    private const int TracesPerProgress = 1024;

    private readonly TimeParser _times = new(options.Zone);
    private readonly List<(int Line, string? Time, string? Location, string? Lifecycle)> _events = [];
    private long _traces;
    private long _skipped;

    public static bool Handles(string path) =>
        Path.GetExtension(path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path).ToLowerInvariant() is ".xes" or ".xml";

    public void Read(string path, Action<double> progress)
    {
        using var file = new InputFile(path);
        try
        {
            using var xml = XmlReader.Create(file.Bytes, new() { DtdProcessing = DtdProcessing.Ignore, IgnoreWhitespace = true, IgnoreComments = true });
            if (xml.MoveToContent() != XmlNodeType.Element || xml.LocalName != "log")
                throw new InputException($"{file.Name}: not XES, which starts with <log>");
            while (xml.Read())
            {
                if (xml is not { NodeType: XmlNodeType.Element, Depth: 1, LocalName: "trace", IsEmptyElement: false })
                    continue;
                ReadTrace(xml, file.Name);
                if (_traces % TracesPerProgress == 0)
                    progress(file.Progress);
            }
        }
        catch (Exception error) when (error is XmlException or InvalidDataException)
        {
            throw new InputException($"{file.Name}: not readable as XES: {error.Message}");
        }

        log.Skipped += _skipped;
    }

    // The trace's name may come after its events. Attributes that are nested deeper belong to other attributes.
    private void ReadTrace(XmlReader xml, string fileName)
    {
        var (item, isInEvent) = ($"{Path.GetFileName(fileName)}#{++_traces}", false);
        _events.Clear();
        while (xml.Read() && xml.Depth > 1)
        {
            if (xml.NodeType != XmlNodeType.Element)
                continue;
            isInEvent = xml.Depth == 2 ? xml.LocalName == "event" : isInEvent;
            var key = xml.GetAttribute("key");
            if (xml.Depth == 2 && isInEvent)
                _events.Add((((IXmlLineInfo)xml).LineNumber, null, null, null));
            else if (xml.Depth == 2 && key == (options.ItemColumn ?? "concept:name"))
                item = xml.GetAttribute("value") ?? "";
            else if (xml.Depth == 3 && isInEvent && key == (options.Reading.TimeColumn ?? "time:timestamp"))
                _events[^1] = _events[^1] with { Time = xml.GetAttribute("value") };
            else if (xml.Depth == 3 && isInEvent && key == (options.LocationColumn ?? "concept:name"))
                _events[^1] = _events[^1] with { Location = xml.GetAttribute("value") };
            else if (xml.Depth == 3 && isInEvent && key == "lifecycle:transition")
                _events[^1] = _events[^1] with { Lifecycle = xml.GetAttribute("value") };
        }

        foreach (var (line, time, location, lifecycle) in _events)
        {
            var problem = !_times.TryParse(time, out var at) ? $"expected {TimeParser.Expected}, found {PlainText.Excerpt(time)}"
                : !EventLog.IsName(item) || !EventLog.IsName(location) || lifecycle?.Length > NamePool.MaxNameLength
                    ? $"the trace and the event each need a name of 1 to {NamePool.MaxNameLength} characters"
                    : null;
            if (problem is null)
                log.Add(item, at, location, lifecycle);
            else if (++_skipped <= SkippedEventsShown)
                warn($"{fileName}:{line}: skipped: {problem}");
        }
    }
}
