using EdgeMonitor.Core.Settings;

namespace EdgeMonitor.Devices.Modbus;

/// <summary>A request that is made again and again, with what its reply feeds.</summary>
internal sealed record ModbusPoll(
    ModbusRequest Request,
    TimeSpan Interval,
    IReadOnlyList<ModbusProbe> Probes,
    IReadOnlyList<ModbusInput> Inputs
)
{
    /// <summary>A device's coils or discrete inputs are read together, in blocks of this many.</summary>
    private const int BitsPerRequest = 256;

    /// <summary>Their answer takes 40 ms at 9600 baud, which leaves most of the usual timeout.</summary>
    private const int RegistersPerRequest = 16;

    private static readonly TimeSpan UsualEyeInterval = TimeSpan.FromMilliseconds(100);

    /// <summary>A controller's flags change slowly, and its bus is slow.</summary>
    private static readonly TimeSpan UsualFlagInterval = TimeSpan.FromSeconds(1);

    /// <summary>The reads that were joined into this one, for a device that will not take them together.</summary>
    public IReadOnlyList<ModbusPoll> Parts { get; private init; } = [];

    /// <summary>Those of its sensors, humidities, contacts and eyes.</summary>
    public IEnumerable<string> Names =>
        Probes
            .SelectMany(probe => new[] { probe.Sensor, probe.Humidity })
            .OfType<string>()
            .Concat(Inputs.Select(input => input.Input.Name));

    public static IReadOnlyList<ModbusPoll> ReadAll(ConfigReader config, int minAddress, int maxAddress)
    {
        HashSet<string> names = [];
        RegisterClaims claims = new();
        var probes = config.List("probes", ReadProbe);
        var inputs = config.List("inputs", entry =>
            Named(entry, ModbusInput.Read(entry, Address(entry)), input => [input.Input.Name])
        );
        if (probes.Count + inputs.Count == 0)
        {
            config.Error(
                "probes",
                "list at least one probe or input, as in { sensor: wall-1, address: 1, model: xy-md02 }"
            );
        }

        var interval = config.Duration("interval", TimeSpan.FromMilliseconds(100)) ?? TimeSpan.FromSeconds(10);
        var inputInterval = config.Duration("input_interval", TimeSpan.FromMilliseconds(10));
        var ofProbes = probes.Select(probe => new ModbusPoll(probe.Request, interval, [probe], []));
        var ofInputs = inputs
            .Select(input => new ModbusPoll(input.Request, inputInterval ?? UsualInterval(input), [], [input]))
            .ToLookup(poll => poll.Request.ReadsBits);
        return [.. JoinRegisters([.. ofProbes, .. ofInputs[false]]), .. JoinBits(ofInputs[true])];

        int Address(ConfigReader entry) => entry.Integer("address", minAddress, maxAddress) ?? 1;

        ModbusProbe ReadProbe(ConfigReader entry)
        {
            var probe = ModbusProbe.Read(entry, Address(entry));

            // An entry that says nothing of its register has its error already.
            if (entry.Has("register") || entry.Has("model"))
                claims.Add(entry, probe);
            return Named(entry, probe, named => [named.Sensor, named.Humidity]);
        }

        T Named<T>(ConfigReader entry, T point, Func<T, string?[]> namesOf)
        {
            foreach (var name in namesOf(point).Where(name => name is { Length: > 0 } && !names.Add(name)))
                entry.Error(null, $"'{name}' is listed twice");
            return point;
        }
    }

    private static TimeSpan UsualInterval(ModbusInput input)
    {
        if (input.IsEye || input.Request.ReadsBits)
            return UsualEyeInterval;
        return UsualFlagInterval;
    }

    private static IEnumerable<ModbusPoll> JoinBits(IEnumerable<ModbusPoll> polls) =>
        polls
            .GroupBy(poll => (poll.Request.Address, poll.Request.Function, poll.Request.First / BitsPerRequest))
            .Select(block => Union([.. block]));

    /// <summary>A gap is never read across, since a device may refuse the registers in it.</summary>
    private static IEnumerable<ModbusPoll> JoinRegisters(IEnumerable<ModbusPoll> polls)
    {
        var distinct = polls.GroupBy(poll => poll.Request).Select(same => Union([.. same]));
        foreach (var table in distinct.GroupBy(poll => (poll.Request.Address, poll.Request.Function, poll.Interval)))
        {
            List<ModbusPoll> run = [];
            foreach (var poll in table.OrderBy(poll => poll.Request.First))
            {
                if (run.Count > 0 && !Continues(run, poll.Request))
                {
                    yield return Join(run);
                    run = [];
                }

                run.Add(poll);
            }

            yield return Join(run);
        }
    }

    private static bool Continues(List<ModbusPoll> run, ModbusRequest next) =>
        next.First <= run.Max(poll => poll.Request.End) && next.End - run[0].Request.First <= RegistersPerRequest;

    private static ModbusPoll Join(List<ModbusPoll> run)
    {
        if (run is [var only])
            return only;
        return Union(run) with { Parts = run };
    }

    private static ModbusPoll Union(List<ModbusPoll> polls)
    {
        var first = polls.Min(poll => poll.Request.First);
        var end = polls.Max(poll => poll.Request.End);
        return new(
            polls[0].Request with
            {
                First = first,
                Count = end - first,
            },
            polls.Min(poll => poll.Interval),
            [.. polls.SelectMany(poll => poll.Probes)],
            [.. polls.SelectMany(poll => poll.Inputs)]
        );
    }
}
