using TorchSharp.Modules;
using Unsmear.Training.Samples;
using static TorchSharp.torch;

namespace Unsmear.Trainer;

/// <summary>
/// A model in training: its parameters, its loss on a batch, and the arrays that the library will read.
/// </summary>
internal abstract class Learner(string name) : nn.Module(name)
{
    /// <summary>The parameters that <see cref="Muon"/> steps. Adam steps the rest.</summary>
    public abstract IEnumerable<Parameter> Filters { get; }

    public abstract IEnumerable<Parameter> Others { get; }

    public abstract float[][] Arrays { get; }

    /// <summary>Takes over the <see cref="Arrays"/> of an earlier run.</summary>
    public abstract void Adopt(float[][] arrays);

    public abstract Tensor Loss(Sample[] batch);

    /// <summary>Inputs and the model's answer to them, by which a test holds our own code to TorchSharp's.</summary>
    public abstract float[][] Probe();

    protected static Tensor Inputs(Sample[] batch) => TorchNetwork.Stacked([.. batch.Select(sample => sample.Inputs)]);

    protected static Tensor Targets(Sample[] batch) =>
        TorchNetwork.Stacked([.. batch.Select(sample => sample.Targets)]);
}
