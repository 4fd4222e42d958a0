using System.Globalization;

namespace Unsmear;

/// <summary>The published methods. Each runs on the stored values.</summary>
public enum Method
{
    /// <summary>Tikhonov's filter along each row, for a straight smear.</summary>
    TikhonovRows,

    /// <summary>Tikhonov's filter in two dimensions, for any kernel.</summary>
    Tikhonov2D,

    /// <summary>
    /// Quadrature with Tikhonov's regularisation, for a length that is constant or changes along the motion.
    /// </summary>
    TikhonovMatrix,

    /// <summary>The same in two dimensions, for any blur, without forming the matrix.</summary>
    Cubature,

    /// <summary>Damped Jacobi iteration on the regularised normal equations.</summary>
    Jacobi,

    /// <summary>Gradient descent from black, stopped early.</summary>
    Landweber,

    /// <summary>Successive approximation from the blurred picture, stopped early.</summary>
    Friedman,

    /// <summary>Gradient descent under a regularisation that fades.</summary>
    Bakushinsky,

    /// <summary>Cai's recursion along the smear, for clean pictures with diffused edges.</summary>
    TravellingWave,

    /// <summary>
    /// Richardson-Lucy with border blocks chosen for column consistency, by Huang, Wu, Xiao and Peng.
    /// </summary>
    BoundaryPrediction,

    /// <summary>Wiener's filter with a constant ratio of noise to signal.</summary>
    Wiener,

    /// <summary>The Richardson-Lucy iteration.</summary>
    RichardsonLucy,
}

/// <summary>Ways to choose the regularisation parameter α.</summary>
public enum AlphaRule
{
    /// <summary>From the measured ratio of the noise to the scene's detail.</summary>
    Auto,

    /// <summary>So that the residual is as large as the noise.</summary>
    Discrepancy,

    /// <summary>By generalised cross-validation, which needs no estimate of the noise.</summary>
    Gcv,

    /// <summary>For the least error on example pictures that are blurred the same way.</summary>
    Training,
}

/// <summary>
/// A published method and its parameters. One that is left out is chosen; one that the method lacks is an error.
/// </summary>
/// <param name="Method">The method.</param>
public sealed record NamedMethod(Method Method)
{
    /// <summary>The regularisation parameter, from 1e-14 to 1e6.</summary>
    public double? Alpha
    {
        get;
        init =>
            field = value is null or (>= 1e-14 and <= 1e6)
                ? value
                : throw new UnsmearException("Alpha must be from 1e-14 to 1e6.");
    }

    /// <summary>How to choose <see cref="Alpha"/> when it is not given.</summary>
    public AlphaRule AlphaRule { get; init; }

    /// <summary>Sharp examples for <see cref="AlphaRule.Training"/>. With none, a drawn scene serves.</summary>
    public IReadOnlyList<Picture> Examples { get; init; } = [];

    /// <summary>
    /// The order p of the regularisation: 0 holds the values down, 1 their slope and 2 their curvature.
    /// </summary>
    public int? Order
    {
        get;
        init =>
            field = value is null or (>= 0 and <= 4)
                ? value
                : throw new UnsmearException("The order must be from 0 to 4.");
    }

    /// <summary>The number of iterations, in place of the method's own stopping rule.</summary>
    public int? Iterations
    {
        get;
        init =>
            field = value is null or (>= 1 and <= 1_000_000)
                ? value
                : throw new UnsmearException("The iterations must be from 1 to 1000000.");
    }

    /// <summary>For Richardson-Lucy: misfits of fewer than this many deviations of the noise are left alone.</summary>
    public double? Damping
    {
        get;
        init =>
            field = value is null or (>= 0 and <= 100)
                ? value
                : throw new UnsmearException("The damping must be from 0 to 100.");
    }

    /// <summary>The method's name and the parameters that are set.</summary>
    public string Describe() =>
        Names.Of(Method)
        + string.Concat(
            new (string Name, double? Value)[]
            {
                ("alpha", Alpha),
                ("order", Order),
                ("iterations", Iterations),
                ("damping", Damping),
            }
                .Where(each => each.Value is not null)
                .Select(each => string.Create(CultureInfo.InvariantCulture, $", {each.Name} {each.Value:G6}"))
        );
}
