using Unsmear.Blurs;

namespace Unsmear.Estimation.Spectra;

/// <summary>A blur, a scene and a noise that together explain a power spectrum.</summary>
/// <param name="Model">The family of the blur.</param>
/// <param name="Shape">The blur's parameters.</param>
/// <param name="Rest">
/// The logit of the fill, the noise's log level and tilt, and the weights of the scene's terms.
/// </param>
/// <param name="Cost">The negative log likelihood, in nats; lower is better.</param>
internal sealed record SpectrumFit(IBlurModel Model, double[] Shape, double[] Rest, double Cost = double.MaxValue)
{
    public const int FillAt = 0,
        NoiseAt = 1,
        TiltAt = 2,
        SceneAt = 3,
        DirectionsAt = SceneAt + 4,
        RestLength = SceneAt + FrequencyChoice.SceneTerms;

    /// <summary>The standard error of the first parameter or two, in pixels.</summary>
    public double Spread { get; init; }

    /// <summary>
    /// How far the blur's zeros are filled: near 0 if the model is exact, near 1 if it has only the trend right.
    /// </summary>
    public double Fill => 1 / (1 + Math.Exp(-Rest[FillAt]));

    public Smear Smear => new(Shape[0], Shape[1]);

    /// <summary>The start of a fit of another blur to the same scene and noise.</summary>
    public SpectrumFit With(IBlurModel model, params double[] shape) => new(model, shape, Rest);

    public SpectrumFit WithFill(double fill) => this with { Rest = [Math.Log(fill / (1 - fill)), .. Rest[1..]] };
}
