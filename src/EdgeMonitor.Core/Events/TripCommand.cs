namespace EdgeMonitor.Core.Events;

internal enum TripAction
{
    Start,
    Stop,
}

/// <summary>An operator's request to start or end a trip.</summary>
/// <param name="By">The name that the operator gave, which nothing checks.</param>
/// <param name="Via">The way in: the command line, HTTP or MQTT.</param>
internal sealed record TripCommand(TripAction Action, string By, string Via)
{
    /// <summary>Of a reference or a name, which the ticket has to have room for.</summary>
    public const int MaxTextLength = 80;

    /// <summary>Null for every zone that takes trips.</summary>
    public string? Zone { get; init; }

    public string? Reference { get; init; }

    /// <summary>The name of a profile.</summary>
    public string? Load { get; init; }

    /// <summary>In the unit of the zone's rule.</summary>
    public double? SetPoint { get; init; }
}
