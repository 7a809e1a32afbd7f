using EdgeMonitor.Core.Events;
using EdgeMonitor.Outputs.Notifying;

namespace EdgeMonitor.Tests.Notifying;

public sealed class WhoHearsWhatTests : IDisposable
{
    private const string Advice = "Check the door, the power and the compressor.";

    private readonly AlarmRig _site = new();

    [Fact]
    public void An_incident_is_a_message_then_one_as_it_worsens_a_reminder_and_its_end()
    {
        using Person person = new(_site);
        var cooling = _site.Raise("room", Severity.Warning, "cooling");
        person.Wait(10);
        _site.Raise("room", Severity.Warning, "cooling");
        _site.Alarm("hatch", "door").Join(cooling);
        _site.Raise("hatch", Severity.Warning, "door");
        person.Wait(10);
        _site.Alarm("room").Join(cooling);
        _site.Raise("room");
        person.Wait(5 * 60);
        _site.Clear("hatch", "door");
        _site.Clear("room", "cooling");
        person.Wait(10);
        _site.Clear("room");
        person.Wait(10 * 60);

        Assert.Equal(
            [
                $"WARNING room at shop: cooling fails, -11.2 °C, since 08:00. {Advice}",
                $"CRITICAL (worse) room at shop: too warm, -11.2 °C, since 08:00. {Advice}",
                $"CRITICAL (reminder) room at shop: too warm, -11.2 °C, since 08:00. {Advice}",
                "OVER room at shop: too warm (critical) from 08:00 to 13:30. Check the goods. Ended: back",
            ],
            person.Headlines
        );
    }

    [Fact]
    public void An_alarm_that_is_raised_anew_in_one_breath_is_worse_and_one_that_flickers_is_not()
    {
        using Person person = new(_site);
        var incident = _site.Raise("room").Incident;
        person.Wait(1);
        _site.Clear("room");
        person.Wait(0.01);
        _site.Alarm("room").Join(incident);
        _site.Raise("room");
        person.Wait(1);
        Assert.Single(person.Told);

        _site.Clear("room");
        _site.Alarm("room").Join(incident);
        _site.Raise("room");
        person.Wait(1);

        Assert.StartsWith("CRITICAL (worse)", person.Headlines.Skip(1).Single());
    }

    [Fact]
    public void A_probe_that_recovers_does_not_lend_its_value_to_its_zones_alarm()
    {
        using Person person = new(_site, ", after: 5m");
        var zone = _site.Raise("zone");
        zone.Raise(Severity.Critical, "one probe is back; it goes on at another", new() { { "value", -19.0 } });
        person.Wait(6);

        Assert.Contains("too warm, -11.2 °C", Assert.Single(person.Headlines));
    }

    [Fact]
    public void Shelved_suppressed_and_routine_alarms_call_nobody_until_that_changes()
    {
        using Person person = new(_site);
        _site.Raise("routine", Severity.Info);
        _site.Raise("explained", explainedBy: "door/hatch");
        _site.Raise("shelved");
        _site.Act(AlarmAction.Shelve, "shelved", TimeSpan.FromHours(6));
        person.Wait(60);
        _site.Clear("shelved");
        _site.Clear("routine");
        person.Wait(60);
        _site.Raise("shelved");
        person.Wait(3 * 60);
        Assert.Empty(person.Told);

        _site.Raise("explained");
        person.Wait(2 * 60);

        Assert.Equal(["explained", "shelved"], person.Headlines.Select(headline => headline.Split(' ')[1]));
    }

    [Theory]
    [InlineData("", "warm critical note")]
    [InlineData(", severity: critical", "critical")]
    [InlineData(", severity: info", "routine warm critical note outlier")]
    [InlineData(", kinds: door", "warm")]
    [InlineData(", subjects: 'crit*'", "critical")]
    [InlineData(", subjects: back", "warm critical")]
    [InlineData(", hours: 'sat-sun 00:00-24:00'", "")]
    public void An_output_hears_what_its_filters_let_through(string filters, string expected)
    {
        using Person person = new(_site, filters);
        List<string> heard = [];
        Try("routine", () => _site.Raise("routine", Severity.Info));
        Try("explained", () => _site.Raise("explained", explainedBy: "door/warm"));
        Try("warm", () => _site.Raise("warm", Severity.Warning, "door"));
        Try("critical", () => _site.Raise("critical"));
        Try("note", () => _site.Note("unwatched", Severity.Warning));
        Try("outlier", () => _site.Note("outlier", Severity.Info));

        Assert.Equal(expected, string.Join(' ', heard));

        void Try(string name, Action happen)
        {
            happen();
            person.Wait(1);
            if (person.Told.Count > heard.Count)
                heard.Add(name);
        }
    }

    [Fact]
    public void A_shift_is_handed_what_is_still_unacknowledged_when_it_begins()
    {
        using Person person = new(_site, ", hours: 18:00-06:00");
        _site.Raise("over");
        _site.Raise("seen");
        _site.Raise("unseen");
        person.Wait(60);
        _site.Clear("over");
        _site.Act(AlarmAction.Acknowledge, "seen");
        person.Wait(9.5 * 60);

        var (message, at) = Assert.Single(person.Attempts);
        Assert.StartsWith("CRITICAL unseen at shop", message.Headline);
        Assert.Equal("18:00", $"{at:HH:mm}");
    }

    [Fact]
    public void Escalation_counts_through_restarts_and_leaves_out_what_was_acknowledged_or_ended()
    {
        using Person manager = new(_site, ", after: 15m");
        _site.Raise("seen");
        _site.Raise("brief");
        _site.Raise("unseen");
        manager.Wait(10);
        _site.Act(AlarmAction.Acknowledge, "seen");
        _site.Clear("brief");
        manager.Restart();
        manager.Wait(10);
        manager.Restart();
        _site.Clear("seen");
        manager.Wait(10);

        var (message, at) = Assert.Single(manager.Attempts);
        Assert.StartsWith("CRITICAL (not acknowledged) unseen at shop", message.Headline);
        Assert.Equal("08:15:02", $"{at:HH:mm:ss}");
    }

    [Fact]
    public void Reminders_keep_their_period_however_often_the_gateway_restarts_and_stop_when_acknowledged()
    {
        using Person person = new(_site);
        _site.Raise("room");
        for (var hour = 0; hour < 13; hour++)
        {
            person.Wait(60);
            person.Restart();
        }

        _site.Act(AlarmAction.Acknowledge, "room");
        person.Wait(12 * 60);

        Assert.Equal(["08:00", "12:00", "16:00", "20:00"], person.Attempts.Select(attempt => $"{attempt.At:HH:mm}"));
    }

    [Fact]
    public void A_new_output_is_told_what_is_active_and_nothing_of_the_past()
    {
        _site.Raise("past");
        _site.Clear("past");
        _site.Raise("present");
        using Person person = new(_site);
        person.Wait(1);

        Assert.StartsWith("CRITICAL present at shop", Assert.Single(person.Headlines));
    }

    [Fact]
    public void An_output_is_not_told_of_its_own_failure()
    {
        using Person person = new(_site, ", name: phone");
        _site.Raise("phone", Severity.Warning, "output");
        _site.Raise("mail", Severity.Warning, "output");
        person.Wait(1);

        Assert.StartsWith("WARNING mail at shop: messages do not get out", Assert.Single(person.Headlines));
    }

    [Fact]
    public void Long_names_give_way_so_that_the_headline_keeps_its_five_parts()
    {
        _site.Context = _site.Context with { Gateway = new string('g', 100) };
        using Person person = new(_site, ", after: 1m");
        _site.Raise($"cold\n{string.Concat(Enumerable.Repeat("🧊", 90))}");
        person.Wait(2);

        var headline = Assert.Single(person.Headlines);
        Assert.InRange(headline.Length, 150, Notification.HeadlineLength);
        Assert.Matches(
            @"^CRITICAL \(not acknowledged\) cold\\u000a(🧊)+\.\.\. at g+\.\.\.: too warm, -11.2 °C, since 08:00. Check the door",
            headline
        );
    }

    public void Dispose() => _site.Dispose();
}
