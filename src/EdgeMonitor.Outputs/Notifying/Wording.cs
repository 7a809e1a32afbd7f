using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Outputs.Sending;

namespace EdgeMonitor.Outputs.Notifying;

/// <summary>A message's first line, and the lines after it.</summary>
internal sealed record Worded(string Headline, IEnumerable<string> Lines);

/// <summary>The English of messages about incidents and notes.</summary>
internal sealed class Wording(OutputContext context, Audience audience)
{
    private const int MostLines = 20;

    private string Gateway => context.Gateway;

    public static Worded Trial(string gateway, string output) =>
        new(
            Headline.Fit($"TEST from {gateway}: alarms will reach you through '{output}'. There is nothing to do."),
            []
        );

    /// <summary>The first few, and how many more there are.</summary>
    public static IEnumerable<string> FirstOf(IReadOnlyCollection<string> lines, int most = MostLines)
    {
        if (lines.Count <= most)
            return lines;
        return lines.Take(most).Append($"and {lines.Count - most:N0} more");
    }

    /// <param name="incidents">The gravest first.</param>
    public Worded Calls(IReadOnlyList<Incident> incidents, Instant now)
    {
        var first = incidents[0];
        var alarm = first.Worst.Latest.Event;
        var trouble = KindWording.TroubleWithValue(alarm);
        var advice = KindWording.Advice(alarm);
        var since = Time(first.Since);
        var label = Label(first);
        if (incidents.Count == 1)
        {
            return new(
                Headline.Fit(
                    $"{label:whole} {alarm.Subject} at {Gateway}: {trouble:whole}, since {since:whole}. {advice}"
                ),
                Details(first, now)
            );
        }

        var count = $"{incidents.Count:N0}";
        return new(
            Headline.Fit(
                $"{label:whole} {count:whole} alarms at {Gateway}. "
                    + $"{alarm.Subject}: {trouble:whole}, since {since:whole}. {advice}"
            ),
            FirstOf([.. incidents.Select(incident => $"{Label(incident)} {incident.Worst.Latest.Event.Message}")])
        );
    }

    /// <param name="incidents">The gravest first.</param>
    public Worded Endings(IReadOnlyList<Incident> incidents, long unlisted)
    {
        List<string> lines = [.. FirstOf([.. incidents.Select(EndingLine)])];
        var overflow = $"{Words.Count(unlisted, "more alarm")} or notes came than could be listed.";
        if (unlisted > 0)
            lines.Add($"{overflow} The gateway's log has them all.");
        if (incidents.Count == 0)
            return new(Headline.Fit($"WARNING at {Gateway}: {overflow:whole} See 'edgemonitor status'."), lines);

        var first = incidents[0];
        var alarm = first.Worst.Latest.Event;
        var past = $"{KindWording.Trouble(alarm)} ({alarm.SeverityWord}) {Span(first)}";
        var advice = AdviceAfter(incidents);

        // An alarm also ends when a trip does, or its rule goes, so "over" alone could mislead.
        var how = WithoutName(first.End!.Event.Message, alarm.Subject);
        if (incidents.Count == 1)
        {
            var headline = Headline.Fit(
                $"OVER {alarm.Subject} at {Gateway}: {past:whole}. {advice:whole} Ended: {how:clauses}"
            );
            var saysAll = first.Told is not null && headline.EndsWith(how, StringComparison.Ordinal);
            if (saysAll)
                lines.RemoveAt(0);
            return new(headline, lines);
        }

        var count = $"{incidents.Count:N0} alarms";
        return new(
            Headline.Fit($"OVER {count:whole} at {Gateway}. {alarm.Subject}: {past:whole}. {advice:whole}"),
            lines
        );
    }

    /// <param name="notes">The gravest first.</param>
    public Worded Notes(IReadOnlyList<HeardEvent> notes)
    {
        var first = notes[0].Event;
        var label = Label(first.Severity);
        if (notes.Count > 1)
            label += $" {notes.Count:N0} notes";
        return new(
            Headline.Fit($"{label:whole} at {Gateway}, {Time(first.Time):whole}: {first.Message}"),
            FirstOf([.. notes.Select(note => $"{Time(note.Event.Time)} {note.Event.Message}")])
        );
    }

    public Worded Ticket(HeardEvent end)
    {
        var reference = $"{end.Facts["reference"]}";
        var time = Time(end.Event.Time);
        return new(Headline.Fit($"Ticket of trip {reference} from {Gateway}, ended {time:whole}"), [end.Event.Message]);
    }

    private static string Label(Severity severity) => MonitorEvent.WordFor(severity).ToUpperInvariant();

    /// <summary>A detector's sentence mostly starts with the name that the headline has given already.</summary>
    private static string WithoutName(string message, string name)
    {
        foreach (var start in (string[])[$"{name}: ", $"{name} is "])
        {
            if (message.StartsWith(start, StringComparison.Ordinal))
                message = message[start.Length..];
        }

        return message;
    }

    private static string AdviceAfter(IReadOnlyList<Incident> ended)
    {
        var alarms = ended.SelectMany(incident => incident.Alarms).Select(alarm => alarm.Latest.Event);
        if (alarms.Any(alarm => alarm.Kind == "excursion" && KindWording.IsOfTemperature(alarm)))
            return "Check the goods.";
        return "Nothing to do.";
    }

    private string Label(Incident incident)
    {
        var label = Label(incident.Worst.Latest.Event.Severity);
        return (incident.Told, incident.OwesCall) switch
        {
            (null, _) when audience.IsEscalation => $"{label} (not acknowledged)",
            (null, _) => label,
            (_, true) => $"{label} (worse)",
            (_, false) => $"{label} (reminder)",
        };
    }

    private static IEnumerable<string> Details(Incident incident, Instant now)
    {
        var active = incident.Alarms.Where(alarm => alarm.End is null);
        foreach (var line in FirstOf([.. active.Select(alarm => alarm.Latest.Event.Message)]))
            yield return line;
        var age = now - incident.Worst.Latest.At;
        if (age >= TimeSpan.FromMinutes(1))
            yield return $"That was {Words.Duration(age)} ago, and the alarm has not ended.";
    }

    private string EndingLine(Incident incident)
    {
        var line = $"{Span(incident)}: ";
        if (incident.Told is null)
            line += $"{incident.Worst.Latest.Event.Message}. Then: ";
        return line + incident.End!.Event.Message;
    }

    private string Span(Incident incident) => $"from {Time(incident.Since)} to {Time(incident.End!.Event.Time)}";

    /// <summary>With the date, unless it is today's.</summary>
    private string Time(DateTimeOffset time)
    {
        var local = context.ToLocal(time);
        if (local.Date == context.ToLocal(context.Wall()).Date)
            return $"{local:HH:mm}";
        return $"{local:d MMM HH:mm}";
    }
}
