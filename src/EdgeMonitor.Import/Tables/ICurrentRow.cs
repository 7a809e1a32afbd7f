namespace EdgeMonitor.Import.Tables;

/// <summary>What a message can say of the row that is being read.</summary>
internal interface ICurrentRow
{
    IReadOnlyList<string> Header { get; }

    int Line { get; }

    /// <summary>A quoted cell holds a line break.</summary>
    bool SpansLines { get; }

    ReadOnlySpan<char> this[int column] { get; }
}
