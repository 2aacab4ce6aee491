using Cliquet.Simulation.Sharing;

namespace Cliquet.Cluster.Workers;

/// <summary>A job that has been read, and whose work can be shared out.</summary>
internal interface ISharedJob
{
    Ledger Ledger { get; }

    /// <summary>Makes a pass over the job, and gives what is still to be computed.</summary>
    Piece[] Survey();
}

/// <summary>Carries out one coordinator's orders, one at a time.</summary>
internal sealed class WorkerJob(WorkerSettings settings, CancellationToken leaving)
{
    private ISharedJob? job;
    private bool hasLearnt;

    /// <summary>Never throws: a fault is an answer.</summary>
    public byte[] Obey(byte[] order)
    {
        try
        {
            return PartBytes.Of(answer => PartBytes.Read(order, reader => Obey(reader, answer)));
        }
        catch (OperationCanceledException)
        {
            // The worker is leaving, which is no fault of the job. Nobody can read this answer, so the piece goes to another.
            return [];
        }
        catch (Exception fault)
        {
            return PartBytes.Of(answer =>
            {
                answer.Write((byte)Answer.Failed);
                answer.WriteFault(fault);
            });
        }
    }

    private bool Obey(BinaryReader order, BinaryWriter answer)
    {
        switch ((Order)order.ReadByte())
        {
            case Order.Open:
                var package = JobPackage.Unpack(order.ReadBlock());
                settings.Say($"Received {Wording.Quote(string.Join(' ', package.Arguments))}.");
                (job = settings.Open(package, leaving)).Survey();
                break;
            case Order.Learn:
                job!.Ledger.Add(Messages.ReadDonePiece(order));
                hasLearnt = true;
                break;
            default:
                Compute(Messages.ReadPiece(order), answer);
                return true;
        }

        answer.Write((byte)Answer.Done);
        return true;
    }

    private void Compute(Piece piece, BinaryWriter answer)
    {
        if (hasLearnt)
        {
            job!.Survey();
            hasLearnt = false;
        }

        if (piece.Stage >= job!.Ledger.Stages.Count)
        {
            answer.Write((byte)Answer.NeedsResults);
            return;
        }

        answer.Write((byte)Answer.Done);
        Messages.Write(answer, job.Ledger.Compute(piece));
    }
}
