namespace EdgeMonitor.Storage.Tests;

public sealed class RuleTableTests : IDisposable
{
    private readonly StoreRig _rig = new();

    private IEnumerable<string> Stored =>
        History.Read(_rig.Folder.Path, history => history.Rules()).Select(rules => rules.Text);

    [Fact]
    public void Only_a_change_is_stored_also_over_a_restart()
    {
        foreach (var text in (string[])["a", "a", "b", "a"])
        {
            _rig.Journal.AddRules(text, _rig.Now);
            _rig.Close();
        }

        Assert.Equal(["a", "b", "a"], Stored);
    }

    [Fact]
    public void The_oldest_changes_give_way_but_never_the_newest()
    {
        foreach (var letter in "abc")
            _rig.Journal.AddRules(new(letter, 200_000), _rig.Now);
        Assert.Equal("bc", string.Concat(Stored.Select(text => text[0])));

        _rig.Journal.AddRules(new('d', 600_000), _rig.Now);

        Assert.Equal('d', Assert.Single(Stored)[0]);
    }

    [Fact]
    public void Too_many_changes_for_a_disk_that_is_away_become_a_time_of_unknown_rules()
    {
        _rig.Journal.WorkArrived = () => { };
        for (var change = 1; change <= 34; change++)
            _rig.Journal.AddRules($"{change}", _rig.Now);
        _rig.Journal.Write();

        Assert.Equal(["", "33", "34"], Stored);
    }

    public void Dispose() => _rig.Dispose();
}
