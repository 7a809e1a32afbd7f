using EdgeMonitor.Core.Events;

namespace EdgeMonitor.Detection.Tests.ColdChain;

public class ReeferTests
{
    [Theory]
    [InlineData(-25, 1.8)]
    [InlineData(-18, 0.2)]
    [InlineData(4, 1.3)]
    public void Doors_and_defrosts_call_nobody_from_the_first_trip(double setPoint, double swing)
    {
        var van = new Van { SetPoint = setPoint, Swing = swing }
            .Depart()
            .Round()
            .Round();

        Assert.Empty(van.Calls);
        Assert.Equal(["p2", "p2"], van.Rig.Of("defrost").Select(note => note.Subject));
    }

    [Theory]
    [InlineData("stopped", "not_back", "cooling lost or weak")]
    [InlineData("weak", "not_back", "cooling lost or weak")]
    [InlineData("stuck on", "too_cold", "overcooling")]
    [InlineData("ajar", "probes_apart", "door ajar")]
    public void A_fault_on_the_first_trip_calls_once_before_the_goods_are_harmed(
        string fault,
        string finding,
        string cause
    )
    {
        var van = new Van().Depart();
        van.Drive(60);
        van.IsStuckOn = fault == "stuck on";
        van.IsAjar = fault == "ajar";
        van.UnitKelvin = fault switch
        {
            "stopped" => 0,
            "weak" => 0.1,
            _ => 2,
        };

        van.Drive(50);
        var call = Assert.Single(van.Calls);
        Assert.InRange(van.Goods!.Value, van.SetPoint - 3, van.SetPoint + 3);
        van.Drive(240);

        Assert.Equal(("cooling", finding, cause), (call.Kind, call.Facts["finding"], call.Facts["cause"]));
        Assert.Single(van.Calls);
    }

    [Fact]
    public void A_limit_that_trips_under_the_alarm_makes_it_critical_and_a_restart_does_not_call_again()
    {
        var van = new Van().Depart().Round();
        van.UnitKelvin = 0;
        van.Drive(40);
        van.CutPower(5);
        van.Drive(200);
        var excursion = van.Rig.Of("excursion")[^1];
        van.UnitKelvin = 2;
        van.Drive(120);

        Assert.Single(van.Calls);
        Assert.Equal(("cooling/van", Severity.Info), (excursion.Facts["suppressed_by"], excursion.Severity));
        Assert.Equal(
            [Severity.Warning, Severity.Critical, Severity.Info],
            van.Rig.Of("cooling").Select(happened => happened.Severity).Distinct()
        );
        Assert.Empty(van.Rig.Engine.Sink.ActiveAlarms);
    }

    [Fact]
    public void The_pace_learned_on_a_frozen_load_finds_a_weak_unit_on_a_chilled_one()
    {
        var van = new Van().Depart().Round();
        van.SetPoint = 4;
        van.Goods = null;
        van.Contact("goods", false);
        van.Drive(200);
        van.Goods = 4.8;
        van.Contact("goods", true);
        van.Drive(30);

        van.UnitKelvin = 0.2;
        van.Stop(8);
        van.Drive(20);

        Assert.Equal("slow_pull_down", Assert.Single(van.Calls).Facts["finding"]);
    }

    [Theory]
    [InlineData("defrost: auto", 0)]
    [InlineData("defrost: off", 1)]
    public void A_written_limit_waits_for_a_stop_only_where_defrosts_are_allowed_for(string defrost, int calls)
    {
        var van = new Van($"{defrost}, limits: [{{ above: -12, for: 15m }}]").Depart();
        van.Drive(60);
        van.Stop(25);
        van.Drive(60);

        Assert.Equal(calls, van.Calls.Count);
        Assert.Contains(van.Rig.Of("excursion", Phase.Raised), raised =>
            raised.Facts["suppressed_by"] is not "out_of_service"
        );
    }

    [Fact]
    public void A_vaccine_load_has_its_limits_call_as_they_are_written()
    {
        var van = new Van { SetPoint = 5 }.Depart();
        van.Act(new(TripAction.Start, "Kim", "test") { Load = "vaccine" });
        van.Drive(60);
        van.Stop(28);
        van.Defrost();

        var call = Assert.Single(van.Calls);
        Assert.Equal(("excursion", 8.0), (call.Kind, call.Facts["limit"]));
    }

    [Fact]
    public void Lost_power_calls_and_explains_the_warming()
    {
        var van = new Van("power: plug").Depart().Round();
        van.Contact("plug", false);
        van.UnitKelvin = 0;
        van.Drive(240);
        van.Contact("plug", true);
        van.UnitKelvin = 2;
        van.Drive(120);

        var call = Assert.Single(van.Calls);
        var warming = van.Rig.Events.FindAll(happened =>
            happened is { Kind: "cooling" or "excursion", Phase: Phase.Raised } && happened.Time > call.Time
        );
        Assert.Equal("power", call.Kind);
        Assert.Equal(["cooling", "excursion"], warming.Select(happened => happened.Kind));
        Assert.All(warming, happened =>
            Assert.Equal(
                ("power/plug", "power lost", call.Facts["incident"]),
                (happened.Facts["suppressed_by"], happened.Facts["cause"], happened.Facts["incident"])
            )
        );
    }

    [Theory]
    [InlineData(4, 1.3, 1)]
    [InlineData(4, 0.2, 0)]
    [InlineData(-18, 1.3, 0)]
    public void Start_stop_running_is_noted_once_on_a_load_that_is_not_frozen(double setPoint, double swing, int notes)
    {
        var van = new Van { SetPoint = setPoint, Swing = swing }.Depart();
        van.Drive(300);

        Assert.Equal(notes, van.Rig.Of("start_stop").Count);
    }

    [Theory]
    [InlineData(0, "pre_cooled")]
    [InlineData(22, "pre_cooled loaded_warm")]
    public void Warm_goods_in_a_pre_cooled_van_are_noted(double goodsAbove, string findings)
    {
        var van = new Van().Depart(goodsAbove);
        van.Drive(24);

        Assert.Equal(findings.Split(' '), van.Rig.Of("loading").Select(note => note.Facts["finding"]));
        Assert.Equal(true, van.Rig.Of("trip")[0].Facts["pre_cooled"]);
    }

    [Fact]
    public void A_van_that_is_opened_warm_is_said_not_to_be_pre_cooled()
    {
        var van = new Van { UnitKelvin = 0 }.Depart();

        Assert.Equal("not_pre_cooled", Assert.Single(van.Rig.Of("loading")).Facts["finding"]);
        Assert.Equal(false, van.Rig.Of("trip")[0].Facts["pre_cooled"]);
    }

    [Theory]
    [InlineData("frozen", null)]
    [InlineData(null, -18.0)]
    public void A_set_point_that_does_not_suit_the_load_warns_until_it_is_put_right(string? load, double? asked)
    {
        var van = new Van { SetPoint = 4 }.Depart();
        van.Act(new(TripAction.Start, "Kim", "test") { Load = load, SetPoint = asked });
        van.Drive(10);
        van.SetPoint = -18;
        van.Drive(1);

        Assert.Equal("set_point", Assert.Single(van.Calls).Kind);
        Assert.Single(van.Rig.Of("set_point", Phase.Cleared));
    }
}
