using System.IO.Compression;
using System.Text;

namespace EdgeMonitor.Records.Files;

/// <summary>A user's file as bytes or text: <c>-</c> is standard input, and a name ending in <c>.gz</c> is unpacked.</summary>
internal sealed class InputFile : IDisposable
{
    private const int BufferBytes = 1 << 16;

    private readonly Stream _raw;

    public InputFile(string path)
    {
        Name = path == "-" ? "standard input" : path;
        try
        {
            _raw = path == "-" ? Console.OpenStandardInput() : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{path}: " + error switch
            {
                FileNotFoundException or DirectoryNotFoundException => "no such file",
                UnauthorizedAccessException => Directory.Exists(path) ? "this is a folder, not a file" : "no permission to read it",
                _ => error.Message,
            });
        }

        Bytes = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? new GZipStream(_raw, CompressionMode.Decompress) : _raw;
    }

    public string Name { get; }

    public Stream Bytes { get; }

    /// <summary>How much has been read, from 0 to 1; 0 for a pipe.</summary>
    public double Progress => _raw is { CanSeek: true, Length: > 0 } ? (double)_raw.Position / _raw.Length : 0;

    /// <summary>UTF-8, or what a byte-order mark says.</summary>
    public TextReader OpenText() => new StreamReader(Bytes, Encoding.UTF8, detectEncodingFromByteOrderMarks: true, BufferBytes);

    public void Dispose() => Bytes.Dispose();
}
