using EdgeMonitor.Core.Signals;

namespace EdgeMonitor.Reports.Trips;

/// <summary>What a delivery ticket says besides the readings.</summary>
internal sealed record Ticket(DateTimeOffset Start, DateTimeOffset End)
{
    public string? Reference { get; init; }

    public string? Load { get; init; }

    public string? StartedBy { get; init; }

    public IReadOnlyList<string> Notes { get; init; } = [];

    public IReadOnlyList<Stop> Stops { get; init; } = [];
}

/// <summary>One opening of a door.</summary>
/// <param name="Length">Null if the door was still open.</param>
internal sealed record Stop(DateTimeOffset Time, TimeSpan? Length)
{
    public double? CelsiusAtOpening { get; init; }

    public double? PeakCelsius { get; init; }

    public double? CelsiusAtClosing { get; init; }

    /// <summary>Null without a fresh fix.</summary>
    public Position? Place { get; init; }
}
