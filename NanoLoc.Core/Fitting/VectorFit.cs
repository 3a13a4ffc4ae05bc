using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace NanoLoc;

/// <summary>Fits a batch of boxes on the CPU, one box in each element of a vector.</summary>
internal static unsafe class VectorFit
{
    public static void Run(in FitBatch batch, Span<float> records, int threads)
    {
        fixed (float* pixels = batch.Pixels, image = batch.VarianceImage, results = records)
        fixed (int* corners = batch.Corners)
        {
            var job = new Job(batch.Settings, pixels, image, batch.VarianceWidth, corners, results);
            var chunk = Simd.Pad(25_000 / (job.Settings.Side * job.Settings.Side));
            Workers.Run(threads, records.Length / FitRecord.Length, chunk, Simd.Use512 ? job.Work<Lane512> : job.Work<LaneNative>);
        }
    }

    private sealed class Job(FitSettings settings, float* pixels, float* image, int imageWidth, int* corners, float* records)
    {
        public readonly FitSettings Settings = settings;
        public readonly float* Pixels = pixels, Image = image, Records = records;
        public readonly int ImageWidth = imageWidth;
        public readonly int* Corners = corners;

        public void Work<T>(Workers work) where T : unmanaged, ILane<T>, IVectorLane<T>
        {
            switch (Settings.Kind)
            {
                case FitKind.FixedWidth: Worker<T, FixedWidthModel<T>>.Run(this, work); break;
                case FitKind.FreeWidth: Worker<T, FreeWidthModel<T>>.Run(this, work); break;
                case FitKind.TwoWidths: Worker<T, TwoWidthsModel<T>>.Run(this, work); break;
                case FitKind.Astigmatic: Worker<T, AstigmaticModel<T>>.Run(this, work); break;
            }
        }
    }

    /// <summary>One block of aligned lanes: the variances, the pixels and the scratch slots, each at a fixed place.</summary>
    private readonly struct Lanes<T>(T* slots) : IFitMemory<T> where T : unmanaged, ILane<T>
    {
        // Odd, and no multiple of 4 KB, so that the three planes fall into different sets of the cache.
        public const int Plane = FitSettings.MaxSide * FitSettings.MaxSide + 20;

        public readonly T* Slots = slots;

        public T* Pixels { [MethodImpl(AggressiveInlining)] get => Slots - Plane; }

        public T* Variances { [MethodImpl(AggressiveInlining)] get => Slots - 2 * Plane; }

        public T this[int slot]
        {
            [MethodImpl(AggressiveInlining)] get => Slots[slot];
            [MethodImpl(AggressiveInlining)] set => Slots[slot] = value;
        }

        [MethodImpl(AggressiveInlining)] public T Pixel(int index) => Pixels[index];
        [MethodImpl(AggressiveInlining)] public T Variance(int index) => Variances[index];
    }

    /// <summary>
    /// A thread's fits. When only a few elements of a vector are still running, they are set aside with their state,
    /// and go on together once they fill a vector. So one slow box does not hold up fifteen others.
    /// </summary>
    private static class Worker<T, TModel> where T : unmanaged, ILane<T>, IVectorLane<T> where TModel : struct, IFitModel<T>
    {
        [MethodImpl(AggressiveOptimization)]
        public static void Run(Job job, Workers work)
        {
            var side = job.Settings.Side;
            var length = (nuint)((2 * Lanes<T>.Plane + Slot.Length(side)) * sizeof(T));
            var block = (T*)System.Runtime.InteropServices.NativeMemory.AlignedAlloc(length, 64);
            var m = new Lanes<T>(block + 2 * Lanes<T>.Plane);
            for (var pixel = 0; pixel < side * side; pixel++)
                m.Variances[pixel] = job.Settings.Variance;

            var boxes = stackalloc int[T.Count];
            var waitingBoxes = stackalloc int[2 * T.Count];
            var waitingStates = stackalloc float[2 * T.Count * Slot.Carried];
            var (next, end, waiting, more) = (0, 0, 0, true);
            while ((more = more && (next < end || work.Take(out next, out end))) || waiting > 0)
            {
                // A vector that is not full repeats its last box.
                var resumed = !more || waiting >= T.Count;
                var count = Math.Min(T.Count, resumed ? waiting : end - next);
                var first = resumed ? waiting -= count : (next += count) - count;
                for (var i = 0; i < T.Count; i++)
                    boxes[i] = resumed ? waitingBoxes[first + Math.Min(i, count - 1)] : first + Math.Min(i, count - 1);
                Load(job, boxes, m);
                if (resumed)
                    Resume(side, waitingStates + first * Slot.Carried, count, m);
                else
                    FitKernel<T, TModel, Lanes<T>>.Begin(job.Settings, m);

                var running = Iterate(job.Settings, m, count, spare: more ? count * 3 / 8 : 0);
                for (; running != 0; running &= running - 1, waiting++)
                {
                    var i = BitOperations.TrailingZeroCount(running);
                    waitingBoxes[waiting] = boxes[i];
                    for (var slot = 0; slot < Slot.Carried; slot++)
                        waitingStates[waiting * Slot.Carried + slot] = ((float*)(m.Slots + slot))[i];
                }

                // The records of waiting boxes are written again when they end.
                FitKernel<T, TModel, Lanes<T>>.Finish(job.Settings, m);
                Store(job, boxes, m);
            }

            System.Runtime.InteropServices.NativeMemory.AlignedFree(block);
        }

        /// <summary>Iterates until at most <paramref name="spare"/> boxes are running, and returns their mask.</summary>
        [MethodImpl(AggressiveInlining)]
        private static uint Iterate(in FitSettings settings, Lanes<T> m, int count, int spare)
        {
            while (true)
            {
                FitKernel<T, TModel, Lanes<T>>.Iterate(settings, m);
                var running = T.LessMask(m[Slot.End], 0f) & ((1u << count) - 1);
                if (BitOperations.PopCount(running) <= spare)
                    return running;
            }
        }

        [MethodImpl(AggressiveOptimization)]
        private static void Load(Job job, int* boxes, Lanes<T> m)
        {
            var side = job.Settings.Side;
            var rows = stackalloc float*[Simd.MaxCount];
            for (var i = 0; i < T.Count; i++)
                rows[i] = job.Pixels + (long)boxes[i] * side * side;
            LaneTranspose<T>.Gather(rows, side * side, m.Pixels);
            for (var y = 0; job.Image != null && y < side; y++)
            {
                for (var i = 0; i < T.Count; i++)
                    rows[i] = job.Image + (long)(job.Corners[2L * boxes[i] + 1] + y) * job.ImageWidth + job.Corners[2L * boxes[i]];
                LaneTranspose<T>.Gather(rows, side, m.Variances + y * side);
            }
        }

        [MethodImpl(AggressiveOptimization)]
        private static void Resume(int side, float* states, int count, Lanes<T> m)
        {
            var rows = stackalloc float*[Simd.MaxCount];
            for (var i = 0; i < T.Count; i++)
                rows[i] = states + Math.Min(i, count - 1) * Slot.Carried;
            LaneTranspose<T>.Gather(rows, Slot.Carried, m.Slots);
            BoxLikelihood<T, TModel, Lanes<T>>.SetCounts(side, m);
        }

        [MethodImpl(AggressiveOptimization)]
        private static void Store(Job job, int* boxes, Lanes<T> m)
        {
            var rows = stackalloc float*[Simd.MaxCount];
            for (var i = 0; i < T.Count; i++)
                rows[i] = job.Records + (long)boxes[i] * FitRecord.Length;
            LaneTranspose<T>.Scatter(m.Slots + Slot.Record, FitRecord.Length, rows);
        }
    }
}
