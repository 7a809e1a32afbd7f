using EdgeMonitor.Core.Time;
using EdgeMonitor.Devices.Sources;

namespace EdgeMonitor.Devices.Wire;

/// <summary>Joins a link to the decoder that hears both its directions.</summary>
internal sealed class Conversation(ILink link, IDecoder decoder, SourceContext context)
{
    // Soon after the last byte the decoder is told of the quiet; from then on the thread sleeps.
    private static readonly TimeSpan SettleTime = TimeSpan.FromMilliseconds(250);

    private readonly byte[] _buffer = new byte[4096];
    private bool _isSettled = true;

    public void Send(ReadOnlySpan<byte> request)
    {
        decoder.Sent(request, context.Now);
        link.Write(request);
    }

    /// <summary>For the last words on a link that may be gone already.</summary>
    public void TrySend(ReadOnlySpan<byte> request)
    {
        try
        {
            Send(request);
        }
        catch (Exception error) when (error is IOException or OperationCanceledException)
        {
            // The reason for leaving matters more.
        }
    }

    /// <summary>Decodes what comes until the condition holds; false if the time runs out first.</summary>
    public bool Await(Func<bool> condition, TimeSpan patience)
    {
        for (var deadline = context.Now + patience; !condition(); Listen(deadline))
        {
            if (context.Now >= deadline)
                return false;
        }

        return true;
    }

    /// <summary>Decodes one piece of the stream, waiting for it no longer than the deadline.</summary>
    public void Listen(Instant deadline)
    {
        var now = context.Now;
        if (!_isSettled)
            deadline = Instant.Min(deadline, now + SettleTime);
        var count = link.Read(_buffer, deadline - now);
        _isSettled = count == 0;
        if (count > 0)
            decoder.Feed(_buffer.AsSpan(0, count), context.Now);
        else
            decoder.Idle(context.Now);
    }
}
