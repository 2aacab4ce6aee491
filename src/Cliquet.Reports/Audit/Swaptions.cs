using Cliquet.Language.Graph;
using Cliquet.Markets;

namespace Cliquet.Reports.Audit;

/// <summary>Writes a payer swaption in the workings: as in <see cref="SwaptionFormulas"/> under such a model, else as its payoff on the path.</summary>
internal sealed class Swaptions(Translator translator)
{
    public Code Write(Node node, Scope scope)
    {
        Workings workings = translator.Workings;
        LookupKey step = translator.Key(node[0], scope);
        (int at, double years) = (double.IsFinite(step.Value) ? (int)Math.Round(step.Value) : -1, translator.ValueOf(node[1], scope));
        (double annuityValue, double priceValue) = (translator.Path.Annuity(at, years), translator.Path.ZeroPrice(at, years));
        (string Name, double Volatility)? model = translator.Path.Job.Market.Rates switch
        {
            Black black => ("Black", black.Volatility),
            Bachelier bachelier => ("Bachelier", bachelier.Volatility),
            _ => null,
        };

        int head = workings.Reserve(model is null ? 4 : 6);
        Code annuity = workings.Set(head + 1, null, "annuity", translator.Annuity(node, scope), annuityValue);
        Code forward = workings.Set(head + 2, null, "swap rate", (1 - translator.ZeroPrice(node, scope)) / annuity, (1 - priceValue) / annuityValue);
        Code strike = workings.Set(head + 3, null, "strike", translator.Write(node[2], scope), translator.ValueOf(node[2], scope));
        Code payoff = Code.Call("MAX", forward - strike, 0);
        if (model is var (name, volatility))
        {
            double stepsPerYear = translator.Path.StepsPerYear;
            Code sigma = workings.SetInput(head + 4, null, $"{name} volatility", volatility);
            Code atExpiry = sigma * Code.Call("SQRT", step.Code / stepsPerYear);
            Code deviation = workings.Set(head + 5, null, "standard deviation at expiry", atExpiry, volatility * Math.Sqrt(at / stepsPerYear));
            Code closedForm = translator.Path.Job.Market.Rates is Black ? Lognormal(forward, strike, deviation) : Normal(forward, strike, deviation);
            payoff = Code.If(Code.Compare(deviation, "=", 0), payoff, closedForm);
        }

        return workings.Set(head, scope.Owner, "swaption", translator.Read(node, node[0], scope) * annuity * payoff, translator.ValueOf(node, scope));
    }

    private static Code Lognormal(Code forward, Code strike, Code deviation)
    {
        Code moneyness = Code.Call("LN", forward / strike) / deviation;
        return (forward * Code.Call("NORMSDIST", moneyness + (deviation / 2))) - (strike * Code.Call("NORMSDIST", moneyness - (deviation / 2)));
    }

    private static Code Normal(Code forward, Code strike, Code deviation)
    {
        Code d = (forward - strike) / deviation;
        return ((forward - strike) * Code.Call("NORMSDIST", d)) + (deviation * Code.Call("NORMDIST", d, 0, 1, new Code("FALSE")));
    }
}
