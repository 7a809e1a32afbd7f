using System.Net.Sockets;
using Microsoft.Win32.SafeHandles;

namespace EdgeMonitor.Devices.Posix;

/// <summary>
/// Reads and writes a non-blocking descriptor by sleeping in <c>poll(2)</c>, which costs nothing while idle.
/// </summary>
internal sealed class PolledFile : IDisposable
{
    private readonly SafeFileHandle _cancelled;
    private readonly CancellationTokenRegistration _onStop;
    private readonly CancellationToken _stopping;
    private readonly string _name;

    public PolledFile(SafeFileHandle handle, string name, CancellationToken stopping)
    {
        Handle = handle;
        _name = name;
        _stopping = stopping;
        _cancelled = Libc.Own(Libc.EventDescriptor(0, Libc.CloseOnExec))
            ?? throw new IOException($"{name}: {Libc.ErrorText}");
        _onStop = stopping.Register(() => Libc.Write(_cancelled, BitConverter.GetBytes(1L), sizeof(long)));
    }

    public SafeFileHandle Handle { get; }

    /// <summary>The socket stays the caller's to close.</summary>
    public static PolledFile Over(Socket socket, string name, CancellationToken stopping)
    {
        socket.Blocking = false;
        return new(new(socket.Handle, ownsHandle: false), name, stopping);
    }

    /// <summary>The number of bytes read, which is 0 if none came in time.</summary>
    public int Read(Span<byte> buffer, TimeSpan timeout)
    {
        if (!WaitFor(Libc.PollIn, timeout))
            return 0;
        var count = (int)Libc.Read(Handle, buffer, buffer.Length);
        if (count < 0 && Libc.Errno is Libc.WouldBlock or Libc.Interrupted)
            return 0;
        if (count > 0)
            return count;
        throw new IOException($"{_name} was unplugged or closed");
    }

    /// <summary>The number of bytes read without waiting. A fault gives 0, and is left to <see cref="Read"/>.</summary>
    public int ReadWaiting(Span<byte> buffer)
    {
        _stopping.ThrowIfCancellationRequested();
        return (int)Math.Max(0, Libc.Read(Handle, buffer, buffer.Length));
    }

    /// <summary>Throws if the other end takes nothing for <paramref name="timeout"/>.</summary>
    public void Write(ReadOnlySpan<byte> bytes, TimeSpan timeout)
    {
        while (!bytes.IsEmpty)
        {
            var count = (int)Libc.Write(Handle, bytes, bytes.Length);
            if (count >= 0)
                bytes = bytes[count..];
            else if (Libc.Errno is not (Libc.WouldBlock or Libc.Interrupted))
                throw new IOException($"cannot write to {_name}: {Libc.ErrorText}");
            else if (!WaitFor(Libc.PollOut, timeout))
                throw new IOException($"{_name} takes no more bytes");
        }
    }

    public void Dispose()
    {
        _onStop.Dispose();
        _cancelled.Dispose();
        Handle.Dispose();
    }

    private bool WaitFor(short events, TimeSpan timeout)
    {
        Span<Libc.PollEntry> entries = [new(Handle, events), new(_cancelled, Libc.PollIn)];
        var milliseconds = (int)Math.Clamp(Math.Ceiling(timeout.TotalMilliseconds), 0, int.MaxValue);
        while (Libc.Poll(entries, entries.Length, milliseconds) < 0)
        {
            if (Libc.Errno != Libc.Interrupted)
                throw new IOException($"{_name}: {Libc.ErrorText}");
        }

        _stopping.ThrowIfCancellationRequested();
        return entries[0].Happened != 0;
    }
}
