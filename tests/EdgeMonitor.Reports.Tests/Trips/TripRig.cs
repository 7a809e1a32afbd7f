using EdgeMonitor.Detection;
using EdgeMonitor.Reports.Trips;
using EdgeMonitor.Storage;

namespace EdgeMonitor.Reports.Tests.Trips;

/// <summary>Builds trips whose times are minutes since six in the morning.</summary>
internal static class TripRig
{
    public static DateTimeOffset At(double minute) =>
        new DateTimeOffset(2026, 1, 5, 6, 0, 0, TimeSpan.Zero).AddMinutes(minute);

    /// <param name="present">One entry of <c>temperature</c>, as is each of the changes.</param>
    public static Trip Judged(string present, params (int Minute, string Rule)[] changes)
    {
        Trip trip = new(Read(present), _ => true);
        trip.JudgeBy(
            changes.Select(change => new StoredRules(
                default,
                At(change.Minute).ToUnixTimeMilliseconds(),
                RuleText.Write(Read(change.Rule).Temperature.Rules)
            ))
        );
        return trip;
    }

    public static void Record(this Trip trip, string sensor, int minutes, int every, Func<int, double> celsius)
    {
        for (var minute = 0; minute <= minutes; minute += every)
            trip.Add(new StoredReading(sensor, At(minute).ToUnixTimeMilliseconds(), celsius(minute)));
    }

    private static DetectionOptions Read(string rule) =>
        Config.Valid($"time_zone: UTC\ntemperature: [{{ {rule} }}]", root => DetectionOptions.Read(root));
}
