using EdgeMonitor.Detection.Learning;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.Density;

/// <summary>Cuts the week's half hours into periods: the kinds of day, and each kind's peak and trough.</summary>
internal sealed class Periods : IPersistent
{
    private const int SlotsPerDay = 48;
    private const int MaxKinds = 8;
    private const int DaysPerKind = 3;
    private const int DaysForPeaks = 2;

    // The index cannot choose one cluster, and splits tight ones further. So clusters are joined unless some signal
    // differs by this many deviations.
    private const double MinSeparation = 0.3;

    private readonly int[] _bySlot = new int[7 * SlotsPerDay];

    public int Count => _bySlot.Max() + 1;

    public int KindsOfDay { get; private set; } = 1;

    public int At(DateTime local) => _bySlot[((int)local.DayOfWeek * SlotsPerDay) + SlotOf(local)];

    public void Learn(History standardised, SignalScale[] scales, int minSamples)
    {
        var weights = Array.ConvertAll(scales, scale => Math.Sqrt(KMeans.VariationWeight(scale.Mean, scale.Deviation)));
        var samples = Enumerable
            .Range(0, standardised.Count)
            .Select(sample => (Time: standardised.TimeOf(sample), Values: standardised[sample].ToArray()))
            .ToList();
        var days = samples.GroupBy(sample => sample.Time.Date, sample => sample.Values).ToList();
        var fullest = days.Max(day => day.Count());
        days.RemoveAll(day => day.Count() < 0.75 * fullest);

        // A day must be placed as it begins, so each weekday takes the kind that most of its days had.
        var kindOf = new int[7];
        if (days.Count >= 2 * DaysPerKind)
        {
            var mostKinds = Math.Min(MaxKinds, days.Count / DaysPerKind);
            var labels = Split([.. days.Select(KMeans.Centre)], weights, mostKinds);
            for (var weekday = 0; weekday < 7; weekday++)
            {
                var ofWeekday = labels.Where((_, day) => (int)days[day].Key.DayOfWeek == weekday);
                kindOf[weekday] = Commonest(ofWeekday.DefaultIfEmpty(Commonest(labels)));
            }
        }

        List<(int Kind, int Level)> periods = [];
        foreach (var kind in kindOf.Distinct())
        {
            var slots = samples
                .Where(sample => kindOf[(int)sample.Time.DayOfWeek] == kind)
                .GroupBy(sample => SlotOf(sample.Time), sample => sample.Values)
                .ToList();
            var levels = new int[slots.Count];
            if (days.Count >= DaysForPeaks && slots.Count >= SlotsPerDay / 4)
                levels = Split([.. slots.Select(KMeans.Centre)], weights, 2);
            for (var slot = 0; slot < _bySlot.Length; slot++)
            {
                if (kindOf[slot / SlotsPerDay] != kind)
                    continue;
                var latestSeen = slots.Index().MinBy(seen => (slot + SlotsPerDay - seen.Item.Key) % SlotsPerDay).Index;
                if (!periods.Contains((kind, levels[latestSeen])))
                    periods.Add((kind, levels[latestSeen]));
                _bySlot[slot] = periods.IndexOf((kind, levels[latestSeen]));
            }
        }

        var samplesByPeriod = samples.CountBy(sample => At(sample.Time));
        if (samplesByPeriod.Count(period => period.Value >= minSamples) < periods.Count)
            Array.Clear(_bySlot);
        else
            KindsOfDay = kindOf.Distinct().Count();
    }

    public void Persist(StateArchive state)
    {
        KindsOfDay = state.Bounded(1, KindsOfDay, MaxKinds);
        var periods = Array.ConvertAll(_bySlot, period => (long)period);
        state.Values(2, periods);
        if (periods.Any(period => period is < 0 or > 2 * MaxKinds))
            throw new InvalidDataException("a period of its week is out of range");
        Array.ConvertAll(periods, period => (int)period).CopyTo(_bySlot, 0);
    }

    private static int SlotOf(DateTime local) => (int)(local.TimeOfDay.TotalDays * SlotsPerDay);

    private static int Commonest(IEnumerable<int> labels) =>
        labels.CountBy(label => label).MaxBy(count => count.Value).Key;

    private static int[] Split(double[][] points, double[] weights, int maxClusters)
    {
        var labels = KMeans.Best(
            Array.ConvertAll(points, point => point.Zip(weights, (value, weight) => value * weight).ToArray()),
            maxClusters
        );
        var centres = points
            .Index()
            .GroupBy(point => labels[point.Index], point => point.Item)
            .ToDictionary(members => members.Key, KMeans.Centre);
        return Array.ConvertAll(labels, label => centres.First(other => AreClose(other.Value, centres[label])).Key);

        static bool AreClose(double[] a, double[] b) =>
            a.Zip(b).All(pair => Math.Abs(pair.First - pair.Second) < MinSeparation);
    }
}
