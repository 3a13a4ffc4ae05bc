using NanoLoc.Common;

namespace NanoLoc.Studies;

/// <summary>A position as table columns: one for each of its dimensions.</summary>
internal static class PositionColumns
{
    private static readonly string[] Axes = ["x", "y", "z"];

    public static IEnumerable<string> Names(int dimensions, string prefix = "") =>
        Axes.Take(dimensions).Select(axis => prefix + axis);

    public static CsvWriter Position(this CsvWriter csv, Position position)
    {
        for (var axis = 0; axis < position.Dimensions; axis++)
            csv.Number(position[axis]);
        return csv;
    }
}
