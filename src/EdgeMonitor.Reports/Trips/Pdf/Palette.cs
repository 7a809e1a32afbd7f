using PdfSharp.Drawing;

namespace EdgeMonitor.Reports.Trips.Pdf;

/// <summary>The colours of the PDF files, which follow the page's.</summary>
internal static class Palette
{
    public static XColor Ink => Rgb(0x1B2230);

    public static XColor Quiet => Rgb(0x5D6779);

    public static XColor Grid => Rgb(0xE0E3E9);

    public static XColor Limit => Rgb(0xD6301F);

    public static XColor OutOfRange => Rgb(0xFBE1DD);

    public static XColor Gap => Rgb(0xDFE2E8);

    public static XColor Defrost => Rgb(0xEE9B1C);

    /// <summary>One for each sensor of a chart. None is red, which is the limits'.</summary>
    public static IReadOnlyList<XColor> Lines { get; } =
    [
        Rgb(0x1F5FD0),
        Rgb(0x1B8A5A),
        Rgb(0x8E44AD),
        Rgb(0x8C5A2B),
        Rgb(0x17A5C4),
        Rgb(0x1B2230),
        Rgb(0xD16BB0),
        Rgb(0x8A9A1B),
        Rgb(0x7F8CA3),
        Rgb(0x0B3C7A),
    ];

    public static XColor Behind(Standing standing) =>
        standing switch
        {
            Standing.Good => Rgb(0xCFE9DC),
            Standing.Bad => Rgb(0xF8CFC9),
            _ => Rgb(0xE9EBEF),
        };

    private static XColor Rgb(int rgb) => XColor.FromArgb(rgb >> 16, (rgb >> 8) & 0xFF, rgb & 0xFF);
}
