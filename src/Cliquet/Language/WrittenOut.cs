using Cliquet.Language.Graph;

namespace Cliquet.Language;

/// <summary>How deep and how large a result is with the named statistics in it written out, found without writing it out.</summary>
internal readonly record struct WrittenOut(int Depth, double Size)
{
    public static WrittenOut Of(Node formula)
    {
        Dictionary<Constant, WrittenOut> extents = [];
        foreach (Constant constant in EvaluationOrder.Of(new Reach([formula]).Constants))
        {
            extents[constant] = Extent(constant.Definition);
        }

        return Extent(formula);

        WrittenOut Extent(Node node)
        {
            (int depth, double size) = node.Subject is Constant { Timing: Timing.AfterSimulation } named ? extents[named] : default;
            foreach (Node operand in node.Operands)
            {
                WrittenOut below = Extent(operand);
                (depth, size) = (Math.Max(depth, below.Depth), size + below.Size);
            }

            return new WrittenOut(depth + 1, size + 1);
        }
    }

    /// <summary>Refuses a result that could not be written out as one sample, as a portfolio and a reverse sweep need it.</summary>
    public static void RequireShallow(Result result)
    {
        if (Of(result.Formula).Depth > LanguageLimits.WrittenOutDepth)
        {
            throw new InputException(
                $"with the names in it written out, `{result.Name}` is more than {Wording.Count(LanguageLimits.WrittenOutDepth)} operations deep. "
                + "Add its terms up with `sum(…)` or in a series.", result.Place);
        }
    }
}
