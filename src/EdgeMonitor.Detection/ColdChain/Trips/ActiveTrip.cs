using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.ColdChain.Trips;

/// <summary>Who or what started or ended a trip.</summary>
/// <param name="Via">The way in: a contact, the schedule, the command line, HTTP or MQTT.</param>
internal readonly record struct Actor(string By, string Via);

/// <summary>A trip that is under way in one compartment.</summary>
internal sealed class ActiveTrip : IPersistent
{
    public string Reference { get; set; } = "";

    /// <summary>An operator gave the reference, and it was not made from the date.</summary>
    public bool IsNamed { get; set; }

    public Instant StartedAt { get; set; }

    public Actor StartedBy { get; set; } = new("", "");

    public string? Profile { get; set; }

    /// <summary>The set point that the load asks for, in °C.</summary>
    public double? SetPoint { get; set; }

    public int Stops { get; set; }

    public void Persist(StateArchive state)
    {
        Reference = state.Value(1, Reference);
        IsNamed = state.Value(2, IsNamed);
        StartedAt = state.Value(3, StartedAt);
        StartedBy = new(state.Value(4, StartedBy.By), state.Value(5, StartedBy.Via));
        Profile = state.Optional(6, Profile);
        SetPoint = state.Optional(7, SetPoint);
        Stops = state.Value(8, Stops);
    }
}
