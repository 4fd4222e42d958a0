using TorchSharp.Modules;
using Unsmear.Training.Samples;
using static TorchSharp.torch;

namespace Unsmear.Trainer;

/// <summary>One network, with a loss on its answers and the targets.</summary>
internal sealed class NetworkLearner : Learner
{
    private readonly TorchNetwork network;
    private readonly Func<Tensor, Tensor, Tensor> loss;

    public NetworkLearner(TorchNetwork network, Func<Tensor, Tensor, Tensor> loss)
        : base(nameof(NetworkLearner))
    {
        (this.network, this.loss) = (network, loss);
        RegisterComponents();
    }

    public override IEnumerable<Parameter> Filters => network.Filters;

    public override IEnumerable<Parameter> Others => network.Others;

    public override float[][] Arrays => network.Arrays;

    public override void Adopt(float[][] arrays) => network.Adopt(arrays);

    public override Tensor Loss(Sample[] batch) => loss(network.forward(Inputs(batch)), Targets(batch));

    public override float[][] Probe() => network.Probe();
}
