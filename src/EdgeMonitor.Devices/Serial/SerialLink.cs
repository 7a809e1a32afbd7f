using System.IO.Ports;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Devices.Posix;
using EdgeMonitor.Devices.Sources;
using EdgeMonitor.Devices.Wire;

namespace EdgeMonitor.Devices.Serial;

/// <summary>
/// An open serial port. <see cref="SerialPort"/> sets up the line and holds it exclusively, but a read pending on it
/// polls every millisecond. So the bytes go through a second handle, which has to be opened first.
/// </summary>
internal sealed class SerialLink : ILink
{
    private const int ExclusiveOrFail = 2 | 4;

    // The most that the kernel's terminal buffer holds.
    private const int FullRead = 4095;

    private static readonly TimeSpan NodeCheckInterval = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan WritePatience = TimeSpan.FromSeconds(2);

    private readonly SourceContext _context;
    private readonly PolledFile _file;
    private readonly SerialPort _line;
    private Instant _nodeCheckedAt;
    private bool _hasBacklog;

    public SerialLink(SerialOptions options, SourceContext context)
    {
        var handle = Libc.Open(options.Port, Libc.ReadWrite | Libc.NoControllingTerminal | Libc.NonBlocking)
            ?? throw new IOException(
                Libc.Errno switch
                {
                    Libc.NoSuchFile => $"{options.Port} does not exist; is the device plugged in?",
                    Libc.NoPermission => DeviceAccess.ExplainRefusal(options.Port, usualGroup: "dialout"),
                    Libc.Busy => $"another program is using {options.Port}",
                    _ => $"cannot open {options.Port}: {Libc.ErrorText}",
                }
            );

        // The kernel's exclusive mode does not keep root out, and two readers would each get half of the bytes.
        if (Libc.Flock(handle, ExclusiveOrFail) != 0 && Libc.Errno == Libc.WouldBlock)
        {
            handle.Dispose();
            throw new IOException($"another program is using {options.Port}");
        }

        _context = context;
        _file = new(handle, options.Port, context.Stopping);
        _nodeCheckedAt = context.Now;
        IsPseudoTerminal = PortNames.IsPseudoTerminal(options.Port);

        _line = new(options.Port, options.Baud);

        // A pseudo-terminal refuses parity and short characters.
        if (!IsPseudoTerminal)
        {
            _line.Parity = options.Parity;
            _line.DataBits = options.DataBits;
            _line.StopBits = options.StopBits;
        }

        try
        {
            OpenLine();
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or ArgumentException or InvalidOperationException)
        {
            Dispose();
            throw new IOException(
                $"cannot use {options.Port} as a serial port at {options.Baud} baud: "
                    + $"{(error.InnerException ?? error).Message}"
            );
        }

        context.Tap?.Opened();
    }

    /// <summary>Unlike a wire, a pseudo-terminal keeps what was sent before it was opened.</summary>
    public bool IsPseudoTerminal { get; }

    /// <summary>
    /// The number of bytes read; 0 after the timeout or two seconds, whichever is less. Throws once the device is gone.
    /// </summary>
    public int Read(Span<byte> buffer, TimeSpan timeout)
    {
        var count = ReadBacklog(buffer);
        if (count == 0)
        {
            _context.Flush();
            count = _file.Read(buffer, Durations.Min(timeout, NodeCheckInterval));
        }

        _hasBacklog = count >= FullRead;
        if (count > 0)
            _context.Tap?.Received(buffer[..count]);

        // After a USB device is unplugged its old handle can stay open and silent.
        if (count == 0 && _context.Now - _nodeCheckedAt >= NodeCheckInterval)
        {
            _nodeCheckedAt = _context.Now;
            if (!Libc.IsSameFile(_file.Handle, _line.PortName))
                throw new IOException($"{_line.PortName} was unplugged or replaced");
        }

        return count;
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        _context.Tap?.Sent(bytes);
        _file.Write(bytes, WritePatience);
    }

    public void Dispose()
    {
        _file.Dispose();
        try
        {
            _line.Dispose();
        }
        catch (IOException)
        {
            // Closing flushes, which fails on a device that is gone; the reason for closing matters more.
        }
    }

    // Waking the engine costs as much as a hundred readings, so a burst is read to its end before it is handed over.
    private int ReadBacklog(Span<byte> buffer)
    {
        if (!_hasBacklog)
            return 0;
        return _file.ReadWaiting(buffer);
    }

    /// <summary>
    /// The kernel has raised DTR and RTS, and they are left so. Many USB boards send nothing without DTR, and dropping
    /// the two one after the other leaves an ESP32 in its boot loader.
    /// </summary>
    private void OpenLine()
    {
        _line.DtrEnable = true;
        _line.RtsEnable = true;
        try
        {
            _line.Open();
        }
        catch (IOException)
        {
            // A pseudo-terminal has no such lines, nor have some three-wire UARTs.
            _line.DtrEnable = false;
            _line.RtsEnable = false;
            _line.Open();
        }
    }
}
