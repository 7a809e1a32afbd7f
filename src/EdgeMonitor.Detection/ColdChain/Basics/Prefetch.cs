using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace EdgeMonitor.Detection.ColdChain.Basics;

/// <summary>
/// Asks the processor to bring memory into its cache, without waiting for it. This is only a hint: it reads nothing,
/// and an address that is stale or unused does no harm. .NET has no such instruction for a Pi's cores, so there it does
/// nothing.
/// </summary>
internal static class Prefetch
{
    private const int LineBytes = 64;

    /// <summary>An object and what follows it, which is the parts that its constructor made.</summary>
    public static unsafe void From(object start, int bytes)
    {
        if (!Sse.IsSupported)
            return;
        var address = (byte*)Unsafe.As<object, nint>(ref start);
        for (var offset = 0; offset < bytes; offset += LineBytes)
            Sse.Prefetch0(address + offset);
    }
}
