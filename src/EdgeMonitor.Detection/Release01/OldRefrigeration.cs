using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.Release01;

/// <summary>What release 0.1 had learned of a sensor's level, read from its transcribed cooling watch.</summary>
internal sealed class OldEnvelope : IPersistent
{
    public double HighAnchor { get; private set; }

    public double LowWidth { get; private set; }

    public double HighWidth { get; private set; }

    public double LearnedSeconds { get; private set; }

    public double Centre { get; private set; }

    public void Persist(StateArchive watch) => watch.Each(1, 1, (tracker, _) => tracker.Each(1, 1, ReadEnvelope));

    private void ReadEnvelope(StateArchive envelope, int index)
    {
        HighAnchor = envelope.Value(4, HighAnchor);
        LowWidth = envelope.Value(5, LowWidth);
        HighWidth = envelope.Value(6, HighWidth);
        LearnedSeconds = envelope.Value(8, LearnedSeconds);
        Centre = envelope.Value(9, Centre);
    }
}

/// <summary>Of the three shapes of pulse that release 0.1 kept, the one that it took for the defrost.</summary>
internal sealed class OldDefrostShape : IPersistent
{
    private const int Shapes = 3;

    private double _prominence;

    public double Height { get; private set; }

    public double RiseSeconds { get; private set; }

    public double LengthSeconds { get; private set; }

    public int Seen { get; private set; }

    public void Persist(StateArchive shapes) => shapes.Each(1, Shapes, ReadShape);

    private void ReadShape(StateArchive shape, int index)
    {
        var height = shape.Value(1, 0.0);
        var prominence = shape.Value(4, 0.0) * height * height;
        if (prominence <= _prominence)
            return;
        _prominence = prominence;
        Height = height;
        RiseSeconds = shape.Value(2, RiseSeconds);
        LengthSeconds = shape.Value(3, LengthSeconds);
        Seen = shape.Value(5, Seen);
    }
}
