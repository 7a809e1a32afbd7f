using EdgeMonitor.Core.Events;

namespace EdgeMonitor.Detection.Tests.ColdChain;

/// <summary>A refrigerated van that feeds the real engine a minute at a time. Rates are per minute.</summary>
internal sealed class Van(string settings = "", string equipment = "equipment: reefer, set_point: dial")
{
    private const int StepsAMinute = 4;

    private readonly Random _noise = new(7);
    private double _air = 22;
    private double _atDoors = 22;
    private double _coil;
    private bool _isCooling;
    private bool _isOpen;

    public EngineRig Rig { get; } =
        new(
            $"temperature: [{{ zone: van, match: [p1, p2], {equipment}, in_service: goods, door: hatch, {settings} }}]"
        );

    public int Minute { get; private set; }

    public double SetPoint { get; set; } = -18;

    /// <summary>Null while it is empty.</summary>
    public double? Goods { get; set; }

    public double UnitKelvin { get; set; } = 2;

    public double Swing { get; set; } = 1.3;

    public bool IsStuckOn { get; set; }

    public bool IsAjar { get; set; }

    public bool IsDefrosting { get; set; }

    /// <summary>The first warning or critical event in each alarm's life.</summary>
    public List<MonitorEvent> Calls
    {
        get
        {
            HashSet<(string, string)> calling = [];
            return Rig.Events.FindAll(happened =>
            {
                if (happened.Phase == Phase.Cleared)
                    calling.Remove((happened.Kind, happened.Subject));
                return happened.Severity > Severity.Info && calling.Add((happened.Kind, happened.Subject));
            });
        }
    }

    public void Contact(string name, bool isOn) => Rig.Edge((Minute * 60) + 30, name, isOn);

    public void Act(TripCommand command) => Rig.Engine.Temperature.Act(command);

    /// <summary>Pre-cools, loads and sets off.</summary>
    public Van Depart(double goodsAbove = 0)
    {
        Contact("goods", false);
        Drive(90);
        Goods = SetPoint + goodsAbove;
        Stop(15);
        Contact("goods", true);
        return this;
    }

    public void Stop(int minutes)
    {
        Contact("hatch", _isOpen = true);
        Drive(minutes);
        Contact("hatch", _isOpen = false);
    }

    public void Defrost(int minutes = 20)
    {
        IsDefrosting = true;
        Drive(minutes);
        IsDefrosting = false;
    }

    /// <summary>Three hours with three stops and a defrost.</summary>
    public Van Round()
    {
        Drive(40);
        Stop(6);
        Drive(25);
        Stop(12);
        Defrost();
        Drive(30);
        Stop(4);
        Drive(43);
        return this;
    }

    public void Drive(int minutes)
    {
        for (var minute = 0; minute < minutes; minute++)
        {
            for (var step = 0; step < StepsAMinute; step++)
                Step();
            Minute++;
            Rig.Reading(Minute * 60, "dial", SetPoint);
            Rig.Reading(Minute * 60, "p1", Read(_atDoors));
            Rig.Reading(Minute * 60, "p2", Read(_air + _coil));
            Rig.AdvanceTo((Minute * 60) + 30);
        }
    }

    /// <summary>The gateway is off while the van is not.</summary>
    public void CutPower(int minutes)
    {
        Minute += minutes;
        Rig.Restart((Minute * 60) + 30);
    }

    private double Read(double celsius) => Math.Round(celsius + (0.2 * (_noise.NextDouble() - 0.5)), 1);

    private void Step()
    {
        _isCooling = IsStuckOn || _air > SetPoint + (_isCooling ? -Swing : Swing);
        var gap = _isOpen ? 1 : Convert.ToDouble(IsAjar) * 0.4;
        var cooling = _isCooling && !_isOpen && !IsDefrosting ? UnitKelvin : 0;
        var toGoods = 0.1 * (_air - Goods) ?? 0;
        _air += (((0.01 + (0.05 * gap)) * (22 - _air)) - toGoods - cooling) / StepsAMinute;
        Goods += toGoods / 30 / StepsAMinute;
        _coil += ((IsDefrosting ? 10 : 0) - _coil) * 0.25 / StepsAMinute;
        _atDoors += (_air + ((0.01 + (0.3 * gap)) * (22 - _air)) - _atDoors) * 0.5 / StepsAMinute;
    }
}
