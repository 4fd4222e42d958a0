namespace Unsmear.Estimation.Spectra;

/// <summary>A family of blurs, by the share of power that each lets through.</summary>
internal interface IBlurModel
{
    /// <summary>(1 − fill)·|H|² + fill·E, where the envelope E is |H|² with its ripples averaged out.</summary>
    /// <param name="shape">The blur's parameters, in pixels.</param>
    /// <param name="fill">How far the zeros are filled, from 0 to 1.</param>
    /// <param name="group">The frequencies.</param>
    /// <param name="slopes">Receives the derivative by each parameter, and then by the fill.</param>
    Lanes Gain(ReadOnlySpan<float> shape, float fill, in FrequencySample.Group group, Span<Lanes> slopes);
}
