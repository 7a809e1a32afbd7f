namespace EdgeMonitor.Detection.Tests.Conveyor;

/// <summary>A stretch of conveyor with one eye, 0.1 m before its end.</summary>
internal sealed record Lane(string Eye, double Metres)
{
    /// <summary>It takes an item only when it is empty.</summary>
    public bool IsZone { get; init; }

    public Func<double, bool> IsRunning { get; init; } = _ => true;

    /// <summary>Whether whatever follows takes items.</summary>
    public Func<double, bool> IsOpen { get; init; } = _ => true;

    /// <summary>A jam this far along it.</summary>
    public (double Metres, double From, double Until)? Jam { get; init; }
}

/// <summary>Cartons that follow routes of lanes at 0.5 m/s, stepped through time, and close up behind what stops.</summary>
internal sealed class Floor(int seed, double headwaySeconds, Func<Random, Lane[]> nextRoute)
{
    private const double StepSeconds = 0.05;
    private const double StepMetres = 0.5 * StepSeconds;
    private const double GapMetres = 0.06;
    private const double EyeMetres = 0.1;

    private readonly List<Carton> _cartons = [];

    public List<(double Time, string Eye, bool Blocked)> Edges(double seconds)
    {
        Random random = new(seed);
        List<(double, string, bool)> edges = [];
        HashSet<string> covered = [];
        var nextFeed = 0.0;
        for (var step = 0; step * StepSeconds < seconds; step++)
        {
            var time = Math.Round(step * StepSeconds, 2);
            if (time >= nextFeed)
            {
                Feed(new(nextRoute(random), 0.3 + (0.3 * random.NextDouble())));
                nextFeed = time + 1.6 - ((headwaySeconds - 1.6) * Math.Log(1 - random.NextDouble()));
            }

            _cartons.ForEach(carton => Move(carton, time));
            _cartons.RemoveAll(carton => carton.Front > carton.Metres + 1);
            var now = _cartons.SelectMany(carton => carton.EyesCovered()).ToHashSet();
            edges.AddRange(covered.Except(now).Select(eye => (time, eye, false)));
            edges.AddRange(now.Except(covered).Select(eye => (time, eye, true)));
            covered = now;
        }

        return edges;
    }

    private void Feed(Carton carton)
    {
        if (!_cartons.Exists(other => other.Route[0] == carton.Route[0] && other.Front - other.Length < GapMetres))
            _cartons.Add(carton);
    }

    private void Move(Carton carton, double time)
    {
        var reach = carton.Front + StepMetres;
        var start = 0.0;
        foreach (var lane in carton.Route)
        {
            var front = carton.Front - start;
            if (front > -1 && front <= lane.Metres)
                reach = Math.Min(reach, start + LimitOn(lane, carton, front, time));
            start += lane.Metres;
        }

        carton.Front = Math.Max(carton.Front, reach);
    }

    private double LimitOn(Lane lane, Carton carton, double front, double time)
    {
        var limit = double.MaxValue;
        if (!lane.IsRunning(time))
            limit = Math.Max(0, front) - 1e-6;
        if (!lane.IsOpen(time))
            limit = Math.Min(limit, lane.Metres - 1e-6);
        if (lane.Jam is { } jam && time >= jam.From && time < jam.Until && front <= jam.Metres + 1e-6)
            limit = Math.Min(limit, jam.Metres);
        foreach (var other in _cartons)
        {
            if (
                other.FrontOn(lane) is not { } ahead
                || ahead <= Math.Max(0, front)
                || ahead - other.Length > lane.Metres
            )
            {
                continue;
            }
            limit = Math.Min(limit, Math.Max(-1e-6, ahead - other.Length - GapMetres));
            if (lane.IsZone && front <= 0)
                limit = Math.Min(limit, -1e-6);
        }

        return limit;
    }

    private sealed class Carton(Lane[] route, double length)
    {
        public Lane[] Route => route;

        public double Length => length;

        public double Metres { get; } = route.Sum(lane => lane.Metres);

        public double Front { get; set; }

        public double? FrontOn(Lane lane)
        {
            var start = 0.0;
            foreach (var own in route)
            {
                if (ReferenceEquals(own, lane))
                    return Front - start;
                start += own.Metres;
            }

            return null;
        }

        public IEnumerable<string> EyesCovered() =>
            route
                .Where(lane => FrontOn(lane) - (lane.Metres - EyeMetres) is >= 0 and var past && past <= length)
                .Select(lane => lane.Eye);
    }
}
