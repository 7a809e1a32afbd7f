using EdgeMonitor.Core.Settings;

namespace EdgeMonitor.Detection.Conveyor.Settings;

internal sealed record ConveyorOptions(IReadOnlyList<LineOptions> Lines)
{
    public static ConveyorOptions Read(ConfigReader root)
    {
        // Sightings need no layout, so they are watched even where no conveyor is configured.
        if (!root.Has("conveyors"))
            return new([new LineOptions("conveyor")]);

        List<LineOptions> lines = [];
        root.List("conveyors", ReadLine);
        return new(lines);

        LineOptions ReadLine(ConfigReader entry)
        {
            var line = LineOptions.Read(entry, defaultName: $"conveyor-{lines.Count + 1}");
            new LayoutCheck(line, entry).Against(lines);
            lines.Add(line);
            return line;
        }
    }

    /// <summary>Sorts the conveyors into plants: those that share eyes, directly or through others, are one.</summary>
    public List<List<LineOptions>> Plants()
    {
        List<List<LineOptions>> plants = [];
        foreach (var line in Lines)
        {
            var joined = plants.FindAll(plant => plant.Exists(line.SharesAnEyeWith));
            plants.RemoveAll(joined.Contains);
            plants.Add([.. joined.SelectMany(plant => plant), line]);
        }

        return plants;
    }
}
