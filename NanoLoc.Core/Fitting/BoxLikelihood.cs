using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace NanoLoc;

/// <summary>
/// The Poisson likelihood of a box, where a pixel expects background + photons * shareX * shareY. A pixel's read noise
/// is added to both its count and its expectation (Huang et al. 2013).
/// </summary>
internal static class BoxLikelihood<T, TModel, TMemory>
    where T : struct, ILane<T>
    where TModel : struct, IFitModel<T>
    where TMemory : struct, IFitMemory<T>
{
    /// <summary>Photons added to every expectation, so that a background of zero gives no pixel an infinite weight.</summary>
    private const float Floor = 1e-5f;

    /// <summary>The spot ends at this many sigmas, which keeps products of its tails from becoming denormal.</summary>
    private const float Reach = 6f;

    /// <summary>The parameter that sets the width in y.</summary>
    public static int ShapeY { [MethodImpl(AggressiveInlining)] get => TModel.Count == 6 ? Free.Shape + 1 : Free.Shape; }

    /// <summary>Fills <see cref="Slot.Counts"/>. Read noise can take a count below zero, and it then counts as zero.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void SetCounts(int side, TMemory m)
    {
        var counts = Slot.Counts(side);
        for (var pixel = 0; pixel < side * side; pixel++)
            m[counts + pixel] = T.Max(m.Pixel(pixel) + m.Variance(pixel), 0f);
    }

    /// <summary>Fills <see cref="Slot.Profiles"/> for the estimate.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void SetProfiles(in FitSettings settings, TMemory m)
    {
        var side = settings.Side;
        SetProfile(side, m, Slot.Profiles, m[Slot.Estimate + Free.X], TModel.WidthX(settings, m[Slot.Estimate + Free.Shape]));
        SetProfile(side, m, Slot.ProfileY(side), m[Slot.Estimate + Free.Y], TModel.WidthY(settings, m[Slot.Estimate + ShapeY]));
    }

    /// <summary>
    /// Fills <see cref="Slot.Score"/> and <see cref="Slot.Fisher"/> from the profiles and counts. Each derivative is a
    /// function of x times one of y, so a row needs only the sums of a few products in x.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public static void SetScoreAndFisher(int side, TMemory m)
    {
        for (var i = 0; i < TModel.Count; i++)
        {
            m[Slot.Score + i] = 0f;
            for (var j = 0; j <= i; j++)
                m[Slot.Fisher + i * Free.Max + j] = 0f;
        }

        var photons = m[Slot.Estimate + Free.Photons];
        var background = m[Slot.Estimate + Free.Background] + Floor;
        var (profileY, counts) = (Slot.ProfileY(side), Slot.Counts(side));
        for (int row = profileY, pixel = 0; row < counts; row += Slot.PerPixel)
        {
            // Sums along the row, weighted by 1 / expectation, of the share e, its derivatives d and s, and the residual r.
            T w = 0f, we = 0f, wd = 0f, wee = 0f, wde = 0f, wdd = 0f, wr = 0f, wer = 0f, wdr = 0f;
            T ws = 0f, wse = 0f, wsd = 0f, wss = 0f, wsr = 0f;
            var inRow = photons * m[row + Slot.Share];
            for (var column = Slot.Profiles; column < profileY; column += Slot.PerPixel, pixel++)
            {
                var e = m[column + Slot.Share];
                var d = m[column + Slot.ByPosition];
                var expected = T.MulAdd(inRow, e, background + m.Variance(pixel));
                var r = m[counts + pixel] - expected;
                var weight = T.RoughReciprocal(expected);
                var weightE = weight * e;
                var weightD = weight * d;
                w += weight;
                we += weightE;
                wd += weightD;
                wee = T.MulAdd(weightE, e, wee);
                wde = T.MulAdd(weightD, e, wde);
                wdd = T.MulAdd(weightD, d, wdd);
                wr = T.MulAdd(weight, r, wr);
                wer = T.MulAdd(weightE, r, wer);
                wdr = T.MulAdd(weightD, r, wdr);
                if (TModel.Count > 4)
                {
                    var s = m[column + Slot.ByShape];
                    var weightS = weight * s;
                    ws += weightS;
                    wse = T.MulAdd(weightS, e, wse);
                    wsd = T.MulAdd(weightS, d, wsd);
                    wss = T.MulAdd(weightS, s, wss);
                    wsr = T.MulAdd(weightS, r, wsr);
                }
            }

            // The derivatives by photons, x and y are share * e, inRow * d and byY * e.
            var share = m[row + Slot.Share];
            var byY = photons * m[row + Slot.ByPosition];
            m[Slot.Score + Free.Background] += wr;
            m[Slot.Fisher] += w;
            AddRow(m, Free.Photons, share, wer, we, share * wee, 0f, 0f);
            AddRow(m, Free.X, inRow, wdr, wd, share * wde, inRow * wdd, 0f);
            AddRow(m, Free.Y, byY, wer, we, share * wee, inRow * wde, byY * wee);
            if (TModel.Count > 4)
            {
                // The derivatives through the two widths are inRow * s and byShape * e. One parameter may have both.
                var byShape = photons * m[row + Slot.ByShape];
                AddRow(m, Free.Shape, inRow, wsr, ws, share * wse, inRow * wsd, byY * wse);
                AddRow(m, ShapeY, byShape, wer, we, share * wee, inRow * wde, byY * wee);
                Add(m, Free.Shape, Free.Shape, inRow, inRow * wss);
                Add(m, ShapeY, Free.Shape, byShape, (TModel.Count == 5 ? inRow + inRow : inRow) * wse);
                Add(m, ShapeY, ShapeY, byShape, byShape * wee);
            }
        }
    }

    /// <summary>The log-likelihood of the estimate less that of a perfect fit, from the profiles and counts.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static T LogRatio(int side, TMemory m)
    {
        var photons = m[Slot.Estimate + Free.Photons];
        var background = m[Slot.Estimate + Free.Background] + Floor;
        var (profileY, counts) = (Slot.ProfileY(side), Slot.Counts(side));
        T sum = 0f;
        for (int row = profileY, pixel = 0; row < counts; row += Slot.PerPixel)
        {
            var inRow = photons * m[row + Slot.Share];
            for (var column = Slot.Profiles; column < profileY; column += Slot.PerPixel, pixel++)
            {
                var expected = T.MulAdd(inRow, m[column + Slot.Share], background + m.Variance(pixel));
                sum += FitFunctions<T>.LogRatio(m[counts + pixel], expected);
            }
        }

        return sum;
    }

    /// <summary>The log-likelihood of a perfect fit, in which each pixel expects its own count.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static T LogPerfect(int side, TMemory m)
    {
        // One logarithm serves four pixels, whose product cannot overflow. A square is a multiple of four, or one more.
        var (slot, end) = (Slot.Counts(side), Slot.Length(side));
        var sum = (side & 1) == 0 ? 0f : T.Log(FitFunctions<T>.Stirling(m[slot++]));
        for (; slot < end; slot += 4)
        {
            var pair = FitFunctions<T>.Stirling(m[slot]) * FitFunctions<T>.Stirling(m[slot + 1]);
            sum += T.Log(pair * (FitFunctions<T>.Stirling(m[slot + 2]) * FitFunctions<T>.Stirling(m[slot + 3])));
        }

        const float logTwoPi = 1.83787707f;
        return -0.5f * (sum + side * side * logTwoPi);
    }

    /// <summary>Integrates the Gaussian over each pixel of one axis, from its values at the pixels' edges.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static void SetProfile(int side, TMemory m, int first, T center, Width<T> width)
    {
        const float peak = 0.39894228f;
        var inverse = 1f / width.Sigma;
        var byPosition = peak * inverse;
        var byShape = byPosition * width.Slope;
        var offset = -center;
        T lastWhole = 0f, lastPart = 0f, lastBell = 0f, lastMoment = 0f;
        for (int edge = 0, slot = first - Slot.PerPixel; edge <= side; edge++, slot += Slot.PerPixel)
        {
            var u = T.Min(T.Abs(offset) * inverse, Reach);
            var bell = T.Exp(-0.5f * u * u);

            // The integral up to the edge is whole + part. Taking their differences apart keeps the digits of both tails.
            var sign = T.IfLess(offset, 0f, 1f, -1f);
            var whole = T.IfLess(offset, 0f, 0f, 1f);
            var part = sign * bell * FitFunctions<T>.ScaledTail(u);
            var moment = TModel.Count > 4 ? sign * u * bell : 0f;
            if (edge > 0)
            {
                m[slot + Slot.Share] = part - lastPart + (whole - lastWhole);
                m[slot + Slot.ByPosition] = (lastBell - bell) * byPosition;
                if (TModel.Count > 4)
                    m[slot + Slot.ByShape] = (moment - lastMoment) * byShape;
            }

            lastWhole = whole;
            lastPart = part;
            lastBell = bell;
            lastMoment = moment;
            offset += 1f;
        }
    }

    /// <summary>Adds a row of pixels to a parameter's score, and to its information with the first four parameters.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void AddRow(TMemory m, int parameter, T factor, T score, T background, T photons, T x, T y)
    {
        m[Slot.Score + parameter] = T.MulAdd(factor, score, m[Slot.Score + parameter]);
        Add(m, parameter, Free.Background, factor, background);
        Add(m, parameter, Free.Photons, factor, photons);
        if (parameter >= Free.X)
            Add(m, parameter, Free.X, factor, x);
        if (parameter >= Free.Y)
            Add(m, parameter, Free.Y, factor, y);
    }

    [MethodImpl(AggressiveInlining)]
    private static void Add(TMemory m, int row, int column, T a, T b) =>
        m[Slot.Fisher + row * Free.Max + column] = T.MulAdd(a, b, m[Slot.Fisher + row * Free.Max + column]);
}
