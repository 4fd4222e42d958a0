namespace Unsmear.Training.Drills;

/// <summary>One example for a network: what it is shown, and what it should answer.</summary>
internal sealed record Drill(Plane[] Inputs, Plane[] Targets);
