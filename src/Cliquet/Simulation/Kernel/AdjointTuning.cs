namespace Cliquet.Simulation.Kernel;

/// <summary>
/// What a kernel does for a portfolio's backward series; each level includes those before. They change the size of a block, and with it
/// the order of summation, so a stored run is repeated at its own level.
/// </summary>
internal enum AdjointTuning
{
    None,

    /// <summary>A policy's backward series get long stages, and skip what adds nothing.</summary>
    Stages,

    /// <summary>Blocks are sized so that a policy's history is still in cache on the way back.</summary>
    Blocks,
}
