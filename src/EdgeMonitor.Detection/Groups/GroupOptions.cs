using EdgeMonitor.Core.Settings;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Detection.Density;
using EdgeMonitor.Detection.Forecast;
using EdgeMonitor.Detection.Learning;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.Groups;

internal enum Method
{
    Lof,
    Lstm,
}

/// <summary>One entry of <c>groups</c>: signals that are judged together.</summary>
internal sealed record GroupOptions(string Name, IReadOnlyList<string> Sensors)
{
    public const int MaxSensors = 64;

    public Method Method { get; init; }

    public string MethodWord => Method == Method.Lof ? "lof" : "lstm";

    public LearningSpan Learn { get; init; } = new(null, TimeSpan.FromDays(7));

    /// <summary>The age at which a model's successor starts to be learned.</summary>
    public TimeSpan? Relearn { get; init; }

    /// <summary>Null follows the slowest signal.</summary>
    public TimeSpan? Every { get; init; }

    /// <summary>The weight of the newest sample in the moving average; 1 is no smoothing.</summary>
    public double Smoothing { get; init; } = 0.2;

    public LofOptions Lof { get; init; } = new();

    public LstmOptions Lstm { get; init; } = new();

    public DecisionOptions Decision { get; init; } = new();

    /// <summary>A model from <c>edgemonitor train</c>, which takes the place of the first learning.</summary>
    public byte[]? Model { get; init; }

    /// <summary>
    /// Changes with every setting that shapes the model, so that stored state of another shape is not taken up.
    /// </summary>
    public ulong Signature
    {
        get
        {
            var inputs =
                $"{string.Join('\n', Sensors)}|{MethodWord}|{Learn.Samples}|{Learn.Duration}|{Every}|{Smoothing}";
            var method = Method == Method.Lof ? Lof.Signature : Lstm.Signature;
            return Fingerprint.Of($"{inputs}|{method}|{Fingerprint.Of(Model)}");
        }
    }

    public static IReadOnlyList<GroupOptions> ReadAll(ConfigReader root)
    {
        HashSet<string> names = [];
        return root.List("groups", entry =>
        {
            var group = Read(entry, $"group-{names.Count + 1}");
            if (!names.Add(group.Name))
                entry.Error("name", $"another group is named '{group.Name}'");
            return group;
        });
    }

    private static GroupOptions Read(ConfigReader entry, string defaultName)
    {
        var group = new GroupOptions(entry.Text("name") ?? defaultName, entry.Texts("sensors"));
        group = group with
        {
            Method = entry.Choice("method", ("lof", Method.Lof), ("lstm", Method.Lstm)) ?? group.Method,
            Learn = entry.Value("learn", LearningSpan.Expected, LearningSpan.Parse) ?? group.Learn,
            Relearn = entry.Duration("relearn", TimeSpan.FromMinutes(1)),
            Every = entry.Duration("every", TimeSpan.FromSeconds(1)),
            Smoothing = entry.Number("smoothing", 0.01, 1) ?? group.Smoothing,
            Lof = entry.Section("lof", LofOptions.Read),
            Lstm = entry.Section("lstm", LstmOptions.Read),
            Decision = entry.Section("decision", section => DecisionOptions.Read(section, group.Sensors)),
        };
        if (group.Sensors.Count is 0 or > MaxSensors)
            entry.Error("sensors", $"list 1 to {MaxSensors} signals");
        foreach (var repeated in group.Sensors.CountBy(name => name).Where(count => count.Value > 1))
            entry.Error("sensors", $"'{repeated.Key}' is listed twice");
        if (group.Sensors.Append(group.Name).Any(name => name.Length > NamePool.MaxNameLength))
            entry.Error(null, $"a name is longer than {NamePool.MaxNameLength} characters");
        string[] otherMethodsKeys = group.Method switch
        {
            Method.Lof => ["lstm", "decision"],
            _ => ["lof"],
        };
        foreach (var unused in otherMethodsKeys.Where(entry.Has))
            entry.Warn(unused, $"has no effect with method: {group.MethodWord}");
        if (entry.FileBytes("model", ModelFile.MaxBytes) is { } model && Fits(model, group, entry))
            return group with { Model = model };
        return group;
    }

    private static bool Fits(byte[] model, GroupOptions group, ConfigReader entry)
    {
        try
        {
            var trainedOn = ModelFile.Unpack(model, group).Sensors;
            if (!trainedOn.SequenceEqual(group.Sensors))
            {
                entry.Warn(
                    "model",
                    $"trained on {string.Join(", ", trainedOn)}; the group's signals take their places in that order"
                );
            }
            return true;
        }
        catch (InvalidDataException error)
        {
            entry.Error("model", error.Message);
            return false;
        }
    }
}
