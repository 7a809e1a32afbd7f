using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.Events;
using EdgeMonitor.Detection.Release01;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection;

/// <summary>Hands what was stored before a restart to the detectors that it belongs to.</summary>
internal sealed class Restorer(DetectionOptions options, IDetector[] detectors, EventSink sink)
{
    private readonly OldState _oldState = OldStateUnder(options);

    /// <summary>Returns a message for each part that could not be read.</summary>
    public List<string> RestoreParts(IEnumerable<KeyValuePair<string, byte[]>> parts)
    {
        List<string> failures = [];
        foreach (var (key, saved) in parts)
        {
            if (PartFor(key) is not { } part)
                continue;
            var fresh = StateArchive.Save(part);
            try
            {
                StateArchive.Restore(part, Upgraded(key, saved));
            }
            catch (InvalidDataException error)
            {
                StateArchive.Restore(part, fresh);
                failures.Add($"{key} starts afresh, since its stored state is unusable: {error.Message}");
            }
        }

        return failures;
    }

    public void ResumeAlarms(IEnumerable<AlarmRecord> records)
    {
        // A copy, since clearing an alarm changes the records.
        foreach (var record in records.Where(record => record.IsActive).ToList())
        {
            var alarm = sink.Alarm(record.Owner ?? OldAlarm.OwnerOf(record), record.Kind, record.Subject);
            var raisedAt = Instant.Min(sink.Now, sink.Calendar.ToInstant(record.RaisedAt));
            var explainedBy = record.Facts[Alarm.SuppressedBy] as string;
            alarm.Resume(record.Severity, raisedAt, explainedBy, record.Facts[Alarm.IncidentField] as string);
            if (!detectors.Any(detector => detector.Adopt(alarm)))
                alarm.Clear($"{alarm.Subject} is no longer monitored for this alarm", []);
        }
    }

    private static OldState OldStateUnder(DetectionOptions options)
    {
        var withEyes = options.Conveyors.Lines.Where(line => line.Eyes.Count > 0).Select(line => line.Name);
        Dictionary<string, GroupShape> groups = [];
        foreach (var group in options.Groups)
            groups[group.Name] = new(group.Sensors.Count, group.MethodWord, group.Signature);
        return new(withEyes.ToHashSet(), groups);
    }

    private IPersistent? PartFor(string key) =>
        detectors.Select(detector => detector.PartFor(key)).FirstOrDefault(part => part is not null);

    private byte[] Upgraded(string key, byte[] saved)
    {
        if (OldState.Recognises(saved))
            return _oldState.Upgrade(key, saved);
        return saved;
    }
}
