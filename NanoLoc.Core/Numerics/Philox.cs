namespace NanoLoc;

/// <summary>
/// The counter-based generator Philox4x32-10 (Salmon et al. 2011). A stream is a pure function of seed, trace and step,
/// so no result depends on threads, batches or shards.
/// </summary>
internal struct Philox(long seed, long trace, uint step)
{
    private uint drawn;
    private ulong spare;

    /// <summary>The four words of one counter value.</summary>
    public static (uint, uint, uint, uint) Block(uint c0, uint c1, uint c2, uint c3, uint key0, uint key1)
    {
        for (var round = 0; round < 10; round++)
        {
            var low = 0xD2511F53UL * c0;
            var high = 0xCD9E8D57UL * c2;
            c0 = (uint)(high >> 32) ^ c1 ^ key0;
            c1 = (uint)high;
            c2 = (uint)(low >> 32) ^ c3 ^ key1;
            c3 = (uint)low;
            key0 += 0x9E3779B9;
            key1 += 0xBB67AE85;
        }

        return (c0, c1, c2, c3);
    }

    /// <summary>Two words of the stream: the first half of a new block, or the second half of the last one.</summary>
    public ulong NextUInt64()
    {
        var index = drawn++;
        if ((index & 1) == 1)
            return spare;
        var (a, b, c, d) = Block(index >> 1, step, (uint)trace, (uint)(trace >> 32), (uint)seed, (uint)(seed >> 32));
        spare = (ulong)c << 32 | d;
        return (ulong)a << 32 | b;
    }

    /// <summary>A uniform number of 52 bits, strictly between 0 and 1.</summary>
    public double NextDouble() => ((long)(NextUInt64() >> 12) + 0.5) / (1L << 52);
}
