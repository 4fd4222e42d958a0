using Microsoft.ML.OnnxRuntime;
using Unsmear.Estimation.Maps;
using Unsmear.Networks;
using Unsmear.Numerics;

namespace Unsmear.Benchmarks;

/// <summary>A network on our vector code and on ONNX Runtime, with the same weights, input and cores.</summary>
internal sealed class NetworkSetup : IDisposable
{
    private readonly Network ours;
    private readonly Plane[] planes;
    private readonly InferenceSession session;
    private readonly OrtValue input;
    private readonly RunOptions run = new();

    public NetworkSetup(bool isGate)
    {
        Plane[] colours = Scene.Leaves(isGate ? 1920 : 400, isGate ? 1080 : 300).Planes;
        var frame = SmearFrame.Around(colours[0].Bounds, new Blurs.Smear(SmearFrame.Length, 0));
        (ours, planes) = isGate
            ? (SmearGate.Trained, SmearGate.Inputs(colours[0]))
            : (OutlineNetwork.Trained, OutlineNetwork.Inputs(colours, frame, new Plane(frame.Width, frame.Height)));
        long[] shape = [1, planes.Length, planes[0].Height, planes[0].Width];
        using var options = new SessionOptions { IntraOpNumThreads = Environment.ProcessorCount };

        // Its threads would otherwise go on spinning during our turn.
        options.AddSessionConfigEntry("session.force_spinning_stop", "1");
        session = new InferenceSession(
            OnnxModel.Of(
                isGate ? SmearGate.Stages : OutlineNetwork.Stages,
                Weights.Embedded(isGate ? SmearGate.WeightsName : OutlineNetwork.WeightsName),
                shape
            ),
            options
        );
        input = OrtValue.CreateTensorValueFromMemory(
            planes.SelectMany(plane => new Picture(plane).Values()).ToArray(),
            shape
        );
        if (Math.Abs(Ours() - Theirs()) > 1e-3)
        {
            throw new InvalidOperationException("The two runtimes disagree.");
        }
    }

    public float Ours()
    {
        using Recycling scope = Recycling.Open();
        return ours.Run(planes).Cell(20, 0)[0];
    }

    public float Theirs()
    {
        using IDisposableReadOnlyCollection<OrtValue> outputs = session.Run(
            run,
            [OnnxModel.Input],
            [input],
            session.OutputNames
        );
        return outputs[0].GetTensorDataAsSpan<float>()[20];
    }

    public void Dispose() => Array.ForEach<IDisposable>([session, input, run], each => each.Dispose());
}
