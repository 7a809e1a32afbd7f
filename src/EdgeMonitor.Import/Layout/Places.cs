using EdgeMonitor.Import.Tables;

namespace EdgeMonitor.Import.Layout;

/// <summary>
/// Judges a column called "location". In a building it names the sensor, and in a vehicle's export it says where one
/// probe was at the time.
/// </summary>
internal static class Places
{
    /// <summary>Fewer places than this are more likely rooms that were logged one after another.</summary>
    private const int FewestOnRoute = 4;

    /// <summary>Whether the rows stay at a place and then move on. Fixed sensors keep taking turns.</summary>
    public static bool FormRoute(Table table, int column)
    {
        var cells = table.SampleOf(column).ToList();
        var places = cells.Distinct().Count();
        var stays = cells.Zip(cells.Skip(1)).Count(step => step.First == step.Second);
        var returns = cells.Count - stays - places;
        return places >= FewestOnRoute && returns < places && returns < stays;
    }
}
