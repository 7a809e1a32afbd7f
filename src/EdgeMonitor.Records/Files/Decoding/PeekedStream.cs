namespace EdgeMonitor.Records.Files.Decoding;

/// <summary>A stream whose start has been read ahead and can be looked at, which works on a pipe too.</summary>
internal sealed class PeekedStream : Stream
{
    private readonly Stream _rest;
    private int _given;

    public PeekedStream(Stream source, int headBytes)
    {
        var head = new byte[headBytes];
        (_rest, Head) = (source, head[..source.ReadAtLeast(head, headBytes, throwOnEndOfStream: false)]);
    }

    public byte[] Head { get; }

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        if (_given == Head.Length)
            return _rest.Read(buffer);
        var count = Math.Min(buffer.Length, Head.Length - _given);
        Head.AsSpan(_given, count).CopyTo(buffer);
        _given += count;
        return count;
    }

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        _rest.Dispose();
        base.Dispose(disposing);
    }
}
