using Google.Protobuf;
using Onnx;
using Unsmear.Networks;

namespace Unsmear.Benchmarks;

/// <summary>One of our networks as a model for ONNX Runtime.</summary>
internal static class OnnxModel
{
    public const string Input = "input";

    public static byte[] Of(IReadOnlyList<Stage> stages, float[][] arrays, long[] shape)
    {
        var graph = new GraphProto { Name = "network", Input = { Tensor(Input, shape) } };
        (string latest, long inputs) = (Input, shape[1]);
        var outputs = new List<string>();
        foreach ((Stage stage, float[] values) in stages.Zip(arrays))
        {
            if (stage.Doubles)
            {
                latest = Node("Resize", [latest, "", Constant([1, 1, 2, 2], [4])]);
            }

            latest = Node(
                "Conv",
                [
                    latest,
                    Constant(values[..^stage.Outputs], [stage.Outputs, inputs, stage.Size, stage.Size]),
                    Constant(values[^stage.Outputs..], [stage.Outputs]),
                ],
                Repeated("strides", stage.Stride, 2),
                Repeated("dilations", stage.Dilation, 2),
                Repeated("pads", stage.Padding, 4)
            );
            latest = stage.Adds is { } earlier ? Node("Add", [latest, outputs[earlier]]) : latest;
            outputs.Add(latest = outputs.Count < stages.Count - 1 ? Node("Relu", [latest]) : latest);
            inputs = stage.Outputs;
        }

        graph.Output.Add(Tensor(latest, null));
        return new ModelProto
        {
            IrVersion = 8,
            Graph = graph,
            OpsetImport = { new OperatorSetIdProto { Version = 13 } },
        }.ToByteArray();

        string Node(string kind, string[] sources, params AttributeProto[] attributes)
        {
            graph.Node.Add(
                new NodeProto
                {
                    OpType = kind,
                    Input = { sources },
                    Output = { $"node{graph.Node.Count}" },
                    Attribute = { attributes },
                }
            );
            return graph.Node[^1].Output[0];
        }

        string Constant(float[] values, long[] sizes)
        {
            graph.Initializer.Add(
                new TensorProto
                {
                    Name = $"constant{graph.Initializer.Count}",
                    DataType = (int)TensorProto.Types.DataType.Float,
                    Dims = { sizes },
                    FloatData = { values },
                }
            );
            return graph.Initializer[^1].Name;
        }
    }

    private static AttributeProto Repeated(string name, long value, int count) =>
        new()
        {
            Name = name,
            Type = AttributeProto.Types.AttributeType.Ints,
            Ints = { Enumerable.Repeat(value, count) },
        };

    private static ValueInfoProto Tensor(string name, long[]? shape) =>
        new()
        {
            Name = name,
            Type = new TypeProto
            {
                TensorType = new TypeProto.Types.Tensor
                {
                    ElemType = (int)TensorProto.Types.DataType.Float,
                    Shape = shape is null
                        ? null
                        : new TensorShapeProto
                        {
                            Dim = { shape.Select(size => new TensorShapeProto.Types.Dimension { DimValue = size }) },
                        },
                },
            },
        };
}
