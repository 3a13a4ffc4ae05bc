namespace NanoLoc.Tests;

internal sealed class PhiloxTests
{
    [Test]
    public void MatchesTheKnownAnswersOfRandom123()
    {
        Assert.That(Philox.Block(0, 0, 0, 0, 0, 0), Is.EqualTo((0x6627E8D5u, 0xE169C58Du, 0xBC57AC4Cu, 0x9B00DBD8u)));
        Assert.That(
            Philox.Block(0x243F6A88, 0x85A308D3, 0x13198A2E, 0x03707344, 0xA4093822, 0x299F31D0),
            Is.EqualTo((0xD16CFE09u, 0x94FDCCEBu, 0x5001E420u, 0x24126EA1u)));
    }

    [Test]
    public void SeedTraceAndStepEachChangeTheStream()
    {
        Philox[] streams = [new(1, 0, 0), new(2, 0, 0), new(1L << 32 | 1, 0, 0), new(1, 1, 0), new(1, 1L << 32, 0), new(1, 0, 1)];
        Assert.That(streams.Select(stream => stream.NextDouble()), Is.Unique);
    }
}
