using System.Runtime.InteropServices;
using EdgeMonitor.Core.Text;
using Microsoft.Win32.SafeHandles;

namespace EdgeMonitor.Core.Spooling;

/// <summary>
/// Keeps blocks of values for as long as a command runs. The first stay in memory, so a usual file needs no disk. The
/// rest go to a temporary file, which the caller's own bound on values limits.
/// </summary>
/// <param name="purpose">What needs the room, as the subject of a sentence.</param>
internal sealed class Scratch(string purpose) : IDisposable
{
    private const int MaxBytesInMemory = 4_000_000;

    private SafeFileHandle? _file;
    private long _fileLength;
    private int _bytesInMemory;

    public Block Keep<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        var bytes = MemoryMarshal.AsBytes(values);
        if (_bytesInMemory + bytes.Length <= MaxBytesInMemory)
        {
            _bytesInMemory += bytes.Length;
            return new(values.Length, Held: bytes.ToArray(), Offset: 0);
        }

        try
        {
            _file ??= CreateFile();
            RandomAccess.Write(_file, bytes, _fileLength);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"{purpose} needs room in {Path.GetTempPath()}, or in the folder that TMPDIR names: {error.Message}"
            );
        }

        Block block = new(values.Length, Held: null, _fileLength);
        _fileLength += bytes.Length;
        return block;
    }

    /// <summary>Fills the start of <paramref name="into"/>, which is of the type that was kept.</summary>
    public void Read<T>(Block block, Span<T> into)
        where T : unmanaged
    {
        var bytes = MemoryMarshal.AsBytes(into[..block.Count]);
        if (block.Held is { } held)
            held.CopyTo(bytes);
        else if (RandomAccess.Read(_file!, bytes, block.Offset) != bytes.Length)
            throw new IOException("a temporary file was cut short");
    }

    public void Dispose() => _file?.Dispose();

    /// <summary>Its name goes at once, so nothing is left behind however the process ends.</summary>
    private static SafeFileHandle CreateFile()
    {
        var path = Path.GetTempFileName();
        var file = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete);
        File.Delete(path);
        return file;
    }

    /// <summary>So many values, either held in memory or at an offset in the file.</summary>
    internal readonly record struct Block(int Count, byte[]? Held, long Offset);
}
