namespace EdgeMonitor.Detection.Conveyor.Blockages;

/// <summary>Why an alarm ends though nothing was put right.</summary>
/// <param name="Name">Of the eye, location or source that it is about.</param>
internal readonly record struct Reprieve(ReprieveKind Kind, string? Name = null);

internal enum ReprieveKind
{
    NewSpeed,
    EyeFailed,
    EyesChanged,
    ReaderFailed,
    SourceWasAway,
    Restarted,
    ItemsGone,
}
