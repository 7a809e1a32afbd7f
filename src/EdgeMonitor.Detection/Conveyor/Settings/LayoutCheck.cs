using EdgeMonitor.Core.Settings;
using EdgeMonitor.Core.Text;

namespace EdgeMonitor.Detection.Conveyor.Settings;

/// <summary>
/// Refuses a conveyor whose names do not fit together, or clash with those of the conveyors before it.
/// </summary>
internal sealed class LayoutCheck(LineOptions line, ConfigReader entry)
{
    public void Against(IReadOnlyList<LineOptions> earlier)
    {
        CheckPlaces();
        CheckSegments("accumulation", line.Accumulation);
        CheckSegments("take_off", line.TakeOff);
        CheckSegments("segments", line.Segments.Select(segment => segment.Name));
        CheckSegmentSettings();
        CheckContacts("running", line.RunningInputs, [.. earlier, line]);
        CheckContacts("ready", line.ReadyInputs, [.. earlier, line]);
        foreach (var other in earlier)
            CheckAgainst(other);
    }

    private void CheckPlaces()
    {
        if (line.HasEyes && line.Locations.Count > 0)
            entry.Error("locations", "a conveyor has either eyes or locations; make two conveyors of it");
        if (line.Eyes.Count == 1)
            entry.Error("eyes", "a transit time needs at least two eyes");
        CheckList("eyes", line.Eyes);
        CheckList("locations", line.Locations);

        var names = line.Eyes.Concat(line.Locations).Append(line.Name);
        if (names.Any(name => name.Length > NamePool.MaxNameLength))
            entry.Error(null, $"a name is longer than {NamePool.MaxNameLength} characters");
        if (line.TakesAnyLocation)
            return;
        foreach (var exit in line.Exits.Except(line.Locations))
            entry.Error("exits", $"'{exit}' is not one of this conveyor's locations");
    }

    private void CheckList(string key, IReadOnlyList<string> names)
    {
        if (names.Count > LineOptions.MaxSegments)
            entry.Error(key, $"{names.Count} is more than the {LineOptions.MaxSegments} that one conveyor may have");
        foreach (var repeated in names.CountBy(name => name).Where(count => count.Value > 1))
            entry.Error(key, $"'{repeated.Key}' is listed twice");
    }

    private void CheckSegments(string key, IEnumerable<string> names)
    {
        var example = "";
        if (line.Eyes is [var first, var second, ..])
            example = $", such as {first}:{second}";
        foreach (var name in names.Where(name => name.Length > 0 && !IsSegment(name)))
            entry.Error(key, $"'{name}' is not a segment of this conveyor; write FROM:TO{example}");
    }

    private bool IsSegment(string name)
    {
        if (line.HasEyes)
            return line.EyePairs.Any(pair => SegmentOptions.NameOf(pair.From, pair.To) == name);
        if (line.TakesAnyLocation)
            return name.Contains(':');
        return line.Locations.Any(from =>
            name.StartsWith(from + ":", StringComparison.Ordinal) && line.Locations.Contains(name[(from.Length + 1)..])
        );
    }

    private void CheckSegmentSettings()
    {
        CheckList("segments", [.. line.Segments.Select(segment => segment.Name)]);
        if (line.HasEyes)
            return;
        if (line.TakeOff.Count > 0)
            entry.Error("take_off", "it is for eyes; how often identified items leave is learned");
        foreach (var segment in line.Segments.Where(segment => segment.TransitSeconds is not null))
            entry.Error("segments", $"'{segment.Name}' needs no transit: identified items show their own");

        var driven = line.Segments.Where(segment => segment.RunningInput is not null);
        foreach (var alike in driven.GroupBy(segment => segment.Name.Split(':')[0], segment => segment.RunningInput))
        {
            if (alike.Distinct().Count() > 1)
                entry.Error("segments", $"the segments that leave '{alike.Key}' must share one running input");
        }
    }

    private void CheckContacts(string key, IEnumerable<string> contacts, IReadOnlyList<LineOptions> lines)
    {
        foreach (var contact in contacts.Intersect(lines.SelectMany(each => each.Eyes)))
            entry.Error(key, $"'{contact}' is an eye; the {key} input needs a name of its own");
    }

    private void CheckAgainst(LineOptions other)
    {
        if (other.Name == line.Name)
            entry.Error("name", $"another conveyor is named '{line.Name}'");
        if (other.TakesAnyLocation && line.TakesAnyLocation)
            entry.Error(null, $"list its eyes or locations: '{other.Name}' already takes all the unlisted locations");
        foreach (var contact in other.RunningInputs.Intersect(line.Eyes))
            entry.Error("eyes", $"'{contact}' is the running input of '{other.Name}'");
        foreach (var contact in other.ReadyInputs.Intersect(line.Eyes))
            entry.Error("eyes", $"'{contact}' is the ready input of '{other.Name}'");
        foreach (var (from, to) in other.EyePairs.Intersect(line.EyePairs))
        {
            entry.Error(
                "eyes",
                $"'{from}:{to}' is already a segment of '{other.Name}'; share only the eye where they meet"
            );
        }
        foreach (var shared in other.Locations.Intersect(line.Locations))
            entry.Error("locations", $"'{shared}' is already a location of '{other.Name}'");
    }
}
