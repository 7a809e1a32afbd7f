using EdgeMonitor.Detection.Conveyor.Settings;

namespace EdgeMonitor.Detection.Conveyor.Items;

/// <summary>
/// Finds the listed readers that have never worked. Nothing is ever overdue at one, so only the configuration can tell
/// that it is missing.
/// </summary>
internal sealed class RollCall(LineOptions options, Func<string, Location?> locationNamed)
{
    private const int ItemsToHearEveryReader = 500;

    // More than are ever on their way to one exit at once.
    private const int ItemsBoundForAnExit = 50;

    // The items bound for each listed exit that may not have been heard yet.
    private readonly Dictionary<string, int> _boundFor = options
        .Exits.Intersect(options.Locations)
        .ToDictionary(name => name, _ => 0);
    private bool _hasCalled;

    public void Count(Location location, string? destination)
    {
        if (destination is not null && _boundFor.TryGetValue(destination, out var items))
            CountBound(destination, items + 1, location.Arrivals);
        if (!_hasCalled && location.Arrivals >= ItemsToHearEveryReader)
            Call();
    }

    private void Call()
    {
        _hasCalled = true;

        // A sorter leaves chutes idle for hours, so an exit is missed only if they all are.
        var listed = options.Locations.Select(locationNamed).OfType<Location>().ToList();
        var isAnyExitHeard = listed.Exists(each => each.IsExit && each.WasEverHeard);
        foreach (var unheard in listed.Where(each => !each.WasEverHeard && !(each.IsExit && isAnyExitHeard)))
            unheard.Reader.ReportNeverHeard(ItemsToHearEveryReader);
    }

    private void CountBound(string exit, int items, long carried)
    {
        _boundFor[exit] = items;
        if (items < ItemsBoundForAnExit || !_hasCalled)
            return;
        _boundFor.Remove(exit);
        if (locationNamed(exit) is { WasEverHeard: false } unheard)
            unheard.Reader.ReportNeverHeard(carried);
    }
}
