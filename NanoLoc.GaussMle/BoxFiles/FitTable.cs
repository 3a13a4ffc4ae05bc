using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;
using NanoLoc.Smlm;

namespace NanoLoc.GaussMle;

/// <summary>Writes fits as CSV rows. A number that a fit does not have is an empty cell.</summary>
internal sealed class FitTable
{
    private static readonly byte[][] StatusNames = [.. Enum.GetValues<FitStatus>().Select(s => Encoding.ASCII.GetBytes(Name(s)))];

    private readonly Stream stream;
    private readonly (string Name, Func<BoxFit, float> Read)[] columns;
    private readonly ArrayBufferWriter<byte>[] parts;

    public FitTable(Stream stream, FitModel model, int threads)
    {
        this.stream = stream;
        parts = [.. Enumerable.Range(0, threads).Select(_ => new ArrayBufferWriter<byte>())];
        (string, Func<BoxFit, float>)[] shape = model.Kind switch
        {
            FitKind.FixedWidth => [],
            FitKind.FreeWidth => [("sigma", f => f.SigmaX), ("sd_sigma", f => f.SdSigmaX)],
            FitKind.TwoWidths =>
            [
                ("sigma_x", f => f.SigmaX), ("sd_sigma_x", f => f.SdSigmaX),
                ("sigma_y", f => f.SigmaY), ("sd_sigma_y", f => f.SdSigmaY),
            ],
            _ => [("z", f => f.Z), ("sd_z", f => f.SdZ)],
        };
        columns =
        [
            ("x", f => f.X), ("sd_x", f => f.SdX), ("y", f => f.Y), ("sd_y", f => f.SdY),
            ("photons", f => f.Photons), ("sd_photons", f => f.SdPhotons),
            ("background", f => f.Background), ("sd_background", f => f.SdBackground),
            .. shape,
            ("cov_xy", f => f.CovarianceXY), ("log_likelihood", f => f.LogLikelihood),
            ("log_likelihood_ratio", f => f.LogLikelihoodRatio), ("p_value", f => f.PValue), ("iterations", f => f.Iterations),
        ];
        stream.Write(Encoding.ASCII.GetBytes($"index,{string.Join(',', columns.Select(column => column.Name))},status\n"));
    }

    /// <summary>A status as files spell it, such as <c>outside_box</c>.</summary>
    public static string Name(FitStatus status) => JsonNamingPolicy.SnakeCaseLower.ConvertName(status.ToString());

    /// <summary>Spelling a fit's numbers takes far longer than finding them, so threads share the rows.</summary>
    public void Write(long firstIndex, ReadOnlyMemory<BoxFit> fits)
    {
        var share = Math.Max(1, (fits.Length + parts.Length - 1) / parts.Length);
        Workers.Run(parts.Length, fits.Length, share, work =>
        {
            while (work.Take(out var start, out var end))
            {
                for (var i = start; i < end; i++)
                    WriteRow(parts[start / share], firstIndex + i, fits.Span[i]);
            }
        });
        foreach (var part in parts)
        {
            stream.Write(part.WrittenSpan);
            part.ResetWrittenCount();
        }
    }

    private void WriteRow(ArrayBufferWriter<byte> part, long index, BoxFit fit)
    {
        var row = part.GetSpan((DecimalFormatter.MaxLength + 1) * columns.Length + 64);
        index.TryFormat(row, out var length, default, CultureInfo.InvariantCulture);
        foreach (var column in columns)
        {
            row[length++] = (byte)',';
            var value = column.Read(fit);
            length += float.IsNaN(value) ? 0 : DecimalFormatter.Write(value, row[length..]);
        }

        row[length++] = (byte)',';
        var status = StatusNames[(int)fit.Status];
        status.CopyTo(row[length..]);
        row[length + status.Length] = (byte)'\n';
        part.Advance(length + status.Length + 1);
    }
}
