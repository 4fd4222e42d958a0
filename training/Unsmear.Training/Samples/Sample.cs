namespace Unsmear.Training.Samples;

/// <summary>One example for a network: what it is shown, and what it should answer.</summary>
internal sealed record Sample(Plane[] Inputs, Plane[] Targets);
