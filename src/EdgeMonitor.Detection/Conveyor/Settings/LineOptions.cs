using EdgeMonitor.Core.Settings;

namespace EdgeMonitor.Detection.Conveyor.Settings;

/// <summary>
/// One conveyor. With neither eyes nor locations, it takes the sightings that no other conveyor takes.
/// </summary>
internal sealed record LineOptions(string Name)
{
    public const int MaxSegments = 4096;

    /// <summary>Anonymous photo-eyes, in belt order.</summary>
    public IReadOnlyList<string> Eyes { get; init; } = [];

    public IReadOnlyList<string> Locations { get; init; } = [];

    /// <summary>Locations where a journey ends, so that an id which is used again starts a new one.</summary>
    public IReadOnlyList<string> Exits { get; init; } = [];

    /// <summary>A contact that is on while the belt is driven.</summary>
    public string? RunningInput { get; init; }

    /// <summary>A contact that is on while the machine after the conveyor takes items.</summary>
    public string? ReadyInput { get; init; }

    /// <summary>Segments, as FROM:TO, in which items are meant to wait.</summary>
    public IReadOnlyList<string> Accumulation { get; init; } = [];

    /// <summary>Segments, as FROM:TO, on which items may leave the conveyor.</summary>
    public IReadOnlyList<string> TakeOff { get; init; } = [];

    public IReadOnlyList<SegmentOptions> Segments { get; init; } = [];

    /// <summary>Null for a conveyor that works at all hours.</summary>
    public WorkingHours? Hours { get; init; }

    /// <summary>A queue that lets nothing out for this long is blocked after all.</summary>
    public double AccumulationLimitSeconds { get; init; } = double.PositiveInfinity;

    /// <summary>Null adapts the outlier threshold to each segment.</summary>
    public double? Threshold { get; init; }

    /// <summary>Null adapts the time window to each segment.</summary>
    public double? WindowSeconds { get; init; }

    /// <summary>
    /// No shorter delay is a blockage. The default covers the jitter of a serial line and a busy gateway.
    /// </summary>
    public double MinDelaySeconds { get; init; } = 0.5;

    public bool ByWeekday { get; init; }

    /// <summary>How much a transit time may creep before a warning; 0 for no warning.</summary>
    public double WearPercent { get; init; } = 5;

    public double ForgetAfterSeconds { get; init; } = 3600;

    public bool HasEyes => Eyes.Count > 0;

    public bool TakesAnyLocation => Eyes.Count + Locations.Count == 0;

    /// <summary>The segments of a conveyor with eyes, in belt order.</summary>
    public IEnumerable<(string From, string To)> EyePairs => Eyes.Zip(Eyes.Skip(1));

    public IEnumerable<string> RunningInputs =>
        Segments.Select(segment => segment.RunningInput).Prepend(RunningInput).OfType<string>();

    public IEnumerable<string> ReadyInputs =>
        Segments.Select(segment => segment.ReadyInput).Prepend(ReadyInput).OfType<string>();

    public static LineOptions Read(ConfigReader entry, string defaultName)
    {
        var second = TimeSpan.FromSeconds(1);
        var defaults = new LineOptions(entry.Text("name") ?? defaultName);
        return defaults with
        {
            Eyes = entry.Texts("eyes"),
            Locations = entry.Texts("locations"),
            Exits = entry.Texts("exits"),
            RunningInput = entry.Text("running"),
            ReadyInput = entry.Text("ready"),
            Accumulation = entry.Texts("accumulation"),
            AccumulationLimitSeconds = entry.Duration("accumulation_limit", second)?.TotalSeconds
                ?? defaults.AccumulationLimitSeconds,
            TakeOff = entry.Texts("take_off"),
            Segments = entry.List("segments", SegmentOptions.Read),
            Hours = WorkingHours.Read(entry),
            Threshold = ReadThreshold(entry),
            WindowSeconds = ReadWindow(entry),
            MinDelaySeconds = entry.Duration("min_delay")?.TotalSeconds ?? defaults.MinDelaySeconds,
            ByWeekday = entry.Choice("baseline", "overall", "weekday") == "weekday",
            WearPercent = entry.Number("wear_percent", min: 0, max: 100) ?? defaults.WearPercent,
            ForgetAfterSeconds = entry.Duration("forget_after", second)?.TotalSeconds ?? defaults.ForgetAfterSeconds,
        };
    }

    public bool SharesAnEyeWith(LineOptions other) => Eyes.Intersect(other.Eyes).Any();

    /// <summary>
    /// All that is set for a segment. One that bridges a dead eye is like the segments that it spans.
    /// </summary>
    public SegmentOptions For(string from, string to)
    {
        var name = SegmentOptions.NameOf(from, to);
        var own = Segments.FirstOrDefault(segment => segment.Name == name) ?? new(name);
        var spanned = Spanned(from, to);
        var ready = own.ReadyInput;
        if (!HasEyes || to == Eyes[^1])
            ready ??= ReadyInput;
        return own with
        {
            RunningInput = RunningInputOf(from, spanned[0]),
            ReadyInput = ready,
            IsAccumulation = spanned.Exists(Accumulation.Contains),
            IsTakeOff = spanned.Exists(TakeOff.Contains),
        };
    }

    /// <summary>
    /// Nobody knows which way an identified item went, so one contact times all that leave a location.
    /// </summary>
    public string? RunningInputAfter(string location)
    {
        var own = Segments.Where(segment => segment.StartsAt(location)).Select(segment => segment.RunningInput);
        return own.OfType<string>().FirstOrDefault() ?? RunningInput;
    }

    private static bool IsAuto(ConfigReader entry, string key) => entry.Texts(key) is [] or ["auto"];

    private static double? ReadThreshold(ConfigReader entry)
    {
        if (IsAuto(entry, "threshold"))
            return null;
        return entry.Number("threshold", min: 1);
    }

    private static double? ReadWindow(ConfigReader entry)
    {
        if (IsAuto(entry, "window"))
            return null;
        return entry.Duration("window", TimeSpan.FromMilliseconds(1))?.TotalSeconds;
    }

    private string? RunningInputOf(string from, string segmentName)
    {
        if (!HasEyes)
            return RunningInputAfter(from);
        return Segments.FirstOrDefault(segment => segment.Name == segmentName)?.RunningInput ?? RunningInput;
    }

    private List<string> Spanned(string from, string to)
    {
        var pairs = EyePairs.SkipWhile(pair => pair.From != from).TakeWhile(pair => pair.From != to);
        return
        [
            .. pairs.DefaultIfEmpty((From: from, To: to)).Select(pair => SegmentOptions.NameOf(pair.From, pair.To)),
        ];
    }
}
