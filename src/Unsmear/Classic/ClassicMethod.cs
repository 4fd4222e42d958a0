using Unsmear.Blurs;

namespace Unsmear.Classic;

/// <summary>The parameters that a method has.</summary>
[Flags]
internal enum Takes
{
    Nothing = 0,
    Alpha = 1,
    Order = 2,
    Iterations = 4,
    Damping = 8,
}

/// <summary>One channel's problem A·w = g.</summary>
/// <param name="Blur">A.</param>
/// <param name="Data">g.</param>
/// <param name="Noise">The deviation of the noise in g.</param>
/// <param name="Cancellation">Stops the work.</param>
internal sealed record Problem(FramedBlur Blur, Plane Data, double Noise, CancellationToken Cancellation)
{
    /// <summary>The mean square of A·w − g.</summary>
    public double Residual(Plane scene) => Blur.Apply(scene).Mean(Data, (a, b) => Lane.Square(a - b));
}

/// <summary>The unknowns w, margins included, and the iterations that it took.</summary>
internal readonly record struct Solution(Plane Scene, int? Iterations = null);

/// <summary>A published method.</summary>
internal abstract class ClassicMethod
{
    public abstract Takes Takes { get; }

    /// <summary>The order of the regularisation as published.</summary>
    public virtual int UsualOrder => 0;

    /// <summary>The blurs that it can take, in words; null if it takes every uniform and varying one.</summary>
    public virtual string? Needs => null;

    public static ClassicMethod For(Method method) =>
        method switch
        {
            Method.TikhonovRows => new TikhonovRows(),
            Method.Tikhonov2D => new Tikhonov2D(),
            Method.TikhonovMatrix => new TikhonovMatrix(),
            Method.Cubature => new Cubature(),
            Method.Jacobi => new Jacobi(),
            Method.Landweber => new Landweber(),
            Method.Friedman => new Friedman(),
            Method.Bakushinsky => new Bakushinsky(),
            Method.TravellingWave => new TravellingWave(),
            Method.BoundaryPrediction => new BoundaryPrediction(),
            Method.Wiener => new Wiener(),
            Method.RichardsonLucy => new RichardsonLucy(),
            _ => throw new ArgumentOutOfRangeException(nameof(method)),
        };

    /// <summary>Throws if a parameter is set that the method lacks.</summary>
    public static void CheckParameters(NamedMethod named)
    {
        Takes given =
            (named.Alpha is not null || named.AlphaRule != AlphaRule.Auto ? Takes.Alpha : 0)
            | (named.Order is null ? 0 : Takes.Order)
            | (named.Iterations is null ? 0 : Takes.Iterations)
            | (named.Damping is null ? 0 : Takes.Damping);
        Takes own = For(named.Method).Takes;
        if ((given & ~own) != 0)
        {
            throw new UnsmearException(
                $"{Names.Of(named.Method)} has no {Listed(given & ~own)}; "
                    + $"it takes {(own == 0 ? "no parameter" : Listed(own))}."
            );
        }

        static string Listed(Takes takes) =>
            string.Join(
                " or ",
                Enum.GetValues<Takes>().Where(each => (each & takes) != 0).Select(each => $"--{Names.Of(each)}")
            );
    }

    public virtual bool Accepts(FramedBlur blur) => true;

    /// <summary>What may spoil the result, if anything.</summary>
    public virtual IEnumerable<string> Warnings(Problem problem) => [];

    /// <param name="problem">The problem.</param>
    /// <param name="parameters">The parameters, with alpha and the order set if the method has them.</param>
    public abstract Solution Solve(Problem problem, NamedMethod parameters);
}
