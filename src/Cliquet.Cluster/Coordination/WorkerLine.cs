using System.Globalization;
using Cliquet.Cluster.Workers;
using Cliquet.Simulation.Sharing;
using Orleans.Runtime.Placement;

namespace Cliquet.Cluster.Coordination;

/// <summary>The coordinator's end of a line to one worker. Any exception but <see cref="JobFailedException"/> means that the line is lost.</summary>
internal sealed class WorkerLine(IGrainFactory grains, SiloAddress silo, CancellationToken cancellation)
{
    private readonly IWorkerGrain grain = grains.GetGrain<IWorkerGrain>(Guid.NewGuid());

    public async Task<(string Version, int Threads)> Introduce()
    {
        RequestContext.Set(IPlacementDirector.PlacementHintKey, silo);
        string[] answer = await grain.Introduce().WaitAsync(cancellation);
        return answer[1] == silo.ToParsableString()
            ? (answer[0], int.Parse(answer[2], CultureInfo.InvariantCulture))
            : throw new IOException("Another worker has answered in its place.");
    }

    public Task Open(byte[] package) => Ask(Order.Open, order => order.WriteBlock(package));

    /// <param name="piece">What to compute.</param>
    /// <param name="earlier">The finished pieces, which are sent only if the worker needs them.</param>
    public async Task<DonePiece> Compute(Piece piece, IReadOnlyList<DonePiece> earlier)
    {
        if (await Ask(Order.Compute, order => Messages.Write(order, piece)) is { } done)
        {
            return done;
        }

        foreach (DonePiece known in earlier)
        {
            await Ask(Order.Learn, order => Messages.Write(order, known));
        }

        return await Ask(Order.Compute, order => Messages.Write(order, piece))
            ?? throw new JobFailedException(
                new ValuationException("a worker cuts the job into other stages than the coordinator. They must run the same build of Cliquet."));
    }

    /// <summary>Keeps the job on a worker that has nothing to do for now.</summary>
    public Task KeepOpen() => grain.AwaitAnswer().WaitAsync(cancellation);

    public async Task Leave() => await grain.Leave().WaitAsync(TimeSpan.FromSeconds(2), CancellationToken.None);

    private async Task<DonePiece?> Ask(Order kind, Action<BinaryWriter> write)
    {
        byte[] order = PartBytes.Of(writer =>
        {
            writer.Write((byte)kind);
            write(writer);
        });
        int sent = 0;
        foreach (byte[] chunk in order.Chunk(IWorkerGrain.ChunkBytes))
        {
            sent += chunk.Length;
            await grain.Send(chunk, sent == order.Length).WaitAsync(cancellation);
        }

        return PartBytes.Read(await Receive(), reader => (Answer)reader.ReadByte() switch
        {
            Answer.Failed => throw new JobFailedException(reader.ReadFault()),
            Answer.Done when kind == Order.Compute => Messages.ReadDonePiece(reader),
            _ => null,
        });
    }

    private async Task<byte[]> Receive()
    {
        int length;
        do
        {
            length = await grain.AwaitAnswer().WaitAsync(cancellation);
        }
        while (length < 0);

        byte[] answer = new byte[length];
        for (int offset = 0; offset < length; offset += IWorkerGrain.ChunkBytes)
        {
            (await grain.Fetch(offset).WaitAsync(cancellation)).CopyTo(answer, offset);
        }

        return answer;
    }
}

/// <summary>Carries the fault of a job, which no other worker need try.</summary>
internal sealed class JobFailedException(Exception cause) : Exception(cause.Message, cause);
