using EdgeMonitor.Core.Events;

namespace EdgeMonitor.Outputs.Notifying;

/// <summary>The few words that a headline has for an alarm: what is wrong, and what to do.</summary>
internal static class KindWording
{
    private const string UsualAdvice = "see 'edgemonitor status'";

    private static readonly Dictionary<string, (string Trouble, string Advice)> Alarms = new()
    {
        ["excursion"] = ("out of range", "check the door, the power and the compressor"),
        ["cooling"] = ("cooling fails", "check the door, the power and the compressor"),
        ["defrost"] = ("defrost does not end", "check the defrost control"),
        ["door"] = ("door open", "shut the door"),
        ["power"] = ("power lost", "check the supply and the fuse"),
        ["set_point"] = ("wrong set point", "check the controller's setting"),
        ["sensor"] = ("sensor fault", "check the sensor, its cable and its power"),
        ["battery"] = ("low battery", "change the battery"),
        ["blockage"] = ("blocked", "clear the jam"),
        ["stop"] = ("conveyor stopped", "check the drive and the emergency stops"),
        ["wear"] = ("running slow", "check the belt's tension and its drive"),
        ["source"] = ("device out of reach", "check its cable and its power"),
        ["store"] = ("records cannot be written", "free the disk, or replace the card"),
        [Intake.OutputAlarmKind] = ("messages do not get out", "run 'edgemonitor notify test'"),
    };

    private static readonly string[] Notes =
    [
        "outlier",
        "shift",
        "contact",
        "capacity",
        "trip",
        "delivery",
        "loading",
        "start_stop",
        "item",
        "speed",
        "day",
        "model",
        "baseline",
        "clock",
        "unwatched",
        "device_clock",
    ];

    /// <summary>Every kind that an output can be told of.</summary>
    public static IReadOnlyList<string> Known { get; } = [.. Alarms.Keys, .. Notes];

    /// <summary>Such as "too warm".</summary>
    public static string Trouble(MonitorEvent alarm)
    {
        var facts = alarm.Facts;
        if (LacksSetPoint(alarm))
            return "no set point, so no limits";
        var isTemperature = IsOfTemperature(alarm);
        return (alarm.Kind, facts["side"]) switch
        {
            ("excursion", "high") when isTemperature => "too warm",
            ("excursion" or "cooling", "low") when isTemperature => "too cold",
            ("excursion", "high" or "low") => $"too {facts["side"]}",
            ("sensor", _) when facts["fault"] is string fault => $"sensor {fault}",
            _ => Alarms.GetValueOrDefault(alarm.Kind).Trouble ?? alarm.Kind,
        };
    }

    /// <summary>Such as "too warm, -11.2 °C". The last value of a faulty sensor would mislead.</summary>
    public static string TroubleWithValue(MonitorEvent alarm)
    {
        if (alarm.Kind == "sensor" || alarm.Facts["value"] is not double value)
            return Trouble(alarm);
        return $"{Trouble(alarm)}, {Quantity(value, alarm.Facts["unit"] as string)}";
    }

    public static string Quantity(double value, string? unit)
    {
        if (unit is null)
            return $"{value:G4}";
        return $"{value:0.0} {unit}";
    }

    /// <summary>A sentence. The detector's own advice comes first, since it knows the likely cause.</summary>
    public static string Advice(MonitorEvent alarm)
    {
        var advice = alarm.Facts["advice"] as string ?? AdviceByKind(alarm);
        return $"{advice[..1].ToUpperInvariant()}{advice[1..].TrimEnd('.')}.";
    }

    public static bool IsOfTemperature(MonitorEvent alarm) => alarm.Facts["unit"] is "°C" or "°F";

    private static bool LacksSetPoint(MonitorEvent alarm) =>
        alarm.Kind == "set_point" && alarm.Facts["set_point"] is null;

    private static string AdviceByKind(MonitorEvent alarm)
    {
        if (LacksSetPoint(alarm))
            return "give the trip a load or a set point";
        if (alarm.Kind == "excursion" && !IsOfTemperature(alarm))
            return "check what it measures";
        return Alarms.GetValueOrDefault(alarm.Kind).Advice ?? UsualAdvice;
    }
}
