namespace EdgeMonitor.Records.Files.Decoding;

/// <summary>Reads some pieces of text, and then the rest of another reader.</summary>
internal sealed class JoinedReader(IEnumerable<string> pieces, TextReader? rest = null) : TextReader
{
    private readonly IEnumerator<string> _pieces = pieces.GetEnumerator();
    private ReadOnlyMemory<char> _piece;

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        while (_piece.IsEmpty)
        {
            if (!_pieces.MoveNext())
                return rest?.Read(buffer) ?? 0;
            _piece = _pieces.Current.AsMemory();
        }

        var count = Math.Min(buffer.Length, _piece.Length);
        _piece.Span[..count].CopyTo(buffer);
        _piece = _piece[count..];
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        _pieces.Dispose();
        base.Dispose(disposing);
    }
}
