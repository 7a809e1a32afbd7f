using EdgeMonitor.Detection.Conveyor.Segments;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.Conveyor.Plants;

/// <summary>A conveyor's part of the stored state, which its plant fills.</summary>
internal sealed record StoredLine(Plant Plant, Line Line) : IPersistent
{
    public void Persist(StateArchive state) => Plant.Persist(Line, state);
}
