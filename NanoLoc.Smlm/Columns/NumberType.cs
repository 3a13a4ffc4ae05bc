using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace NanoLoc.Smlm;

/// <summary>One of the ten types of number that files store, as a value that can be chosen at run time.</summary>
internal abstract class NumberType(Type element, int size, bool isFloat, bool isSigned)
{
    /// <summary>In the order of MATLAB's class codes.</summary>
    public static IReadOnlyList<NumberType> All { get; } =
    [
        new Typed<double>(), new Typed<float>(), new Typed<sbyte>(), new Typed<byte>(), new Typed<short>(),
        new Typed<ushort>(), new Typed<int>(), new Typed<uint>(), new Typed<long>(), new Typed<ulong>(),
    ];

    public Type Element => element;

    /// <summary>In bytes.</summary>
    public int Size => size;

    public bool IsFloat => isFloat;

    public bool IsSigned => isSigned;

    /// <summary>The name of the class in MATLAB.</summary>
    public string Name => IsFloat ? (Size == 4 ? "single" : "double") : $"{(IsSigned ? "int" : "uint")}{8 * Size}";

    public static NumberType Of<T>() => Cache<T>.Found
        ?? throw new NotSupportedException($"A column holds float, double or a built-in integer, not {typeof(T).Name}.");

    public static NumberType? Find(Type element) => All.FirstOrDefault(type => type.Element == element);

    public abstract ColumnBuilder NewBuilder();

    /// <summary>The values of some columns, end to end, as a column of this type.</summary>
    public abstract Column Join(params IEnumerable<Column> parts);

    /// <summary>Writes some rows as this type, <paramref name="stride"/> bytes apart.</summary>
    public abstract void Encode(Column column, int start, int count, Span<byte> target, int stride);

    private static class Cache<T>
    {
        public static readonly NumberType? Found = Find(typeof(T));
    }

    private sealed class Typed<T>()
        : NumberType(typeof(T), Unsafe.SizeOf<T>(), T.CreateSaturating(0.5) != T.Zero, T.CreateSaturating(-1) != T.Zero)
        where T : unmanaged, INumber<T>
    {
        public override ColumnBuilder NewBuilder() => new ColumnBuilder<T>();

        public override Column Join(params IEnumerable<Column> parts)
        {
            var builder = new ColumnBuilder<T>();
            foreach (var part in parts)
            {
                var same = AsStored(part);
                for (var i = 0; i < part.Count; i++)
                    builder.Add(same?.Stored(i) ?? T.CreateSaturating(part[i]));
            }

            return builder.Build();
        }

        public override void Encode(Column column, int start, int count, Span<byte> target, int stride)
        {
            var same = AsStored(column);
            for (var i = 0; i < count; i++)
                MemoryMarshal.Write(target[(i * stride)..], same?.Stored(start + i) ?? T.CreateSaturating(column[start + i]));
        }

        /// <summary>Stored numbers are copied where they can be, because a double does not hold every 64-bit integer.</summary>
        private static NumberColumn<T>? AsStored(Column column) =>
            column.Scale == Scale.Identity ? column as NumberColumn<T> : null;
    }
}
