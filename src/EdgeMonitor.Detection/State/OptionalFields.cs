namespace EdgeMonitor.Detection.State;

/// <summary>Fields that may have no value. That is stored as NaN, or as empty text.</summary>
internal static class OptionalFields
{
    public static double? Optional(this StateArchive state, int number, double? value)
    {
        var stored = state.Value(number, value ?? double.NaN);
        return double.IsNaN(stored) ? null : stored;
    }

    public static string? Optional(this StateArchive state, int number, string? value)
    {
        var stored = state.Value(number, value ?? "");
        return stored.Length == 0 ? null : stored;
    }
}
