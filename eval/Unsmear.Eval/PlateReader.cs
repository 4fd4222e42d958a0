using Microsoft.ML.OnnxRuntime;
using Unsmear.Imaging;
using Unsmear.Scenes;

namespace Unsmear.Eval;

/// <summary>
/// Reads a plate's Latin letters and digits with PaddleOCR's PP-OCRv4. It only scores, and never trains.
/// </summary>
/// <param name="folder">Holds the recogniser and its list of signs.</param>
internal sealed class PlateReader(string folder) : IDisposable
{
    private const int Width = 160,
        Height = 48;

    private readonly string[] signs = File.ReadAllLines(Path.Join(folder, "ppocr_keys_v1.txt"));
    private readonly InferenceSession session = new(File.ReadAllBytes(Path.Join(folder, "ch_PP-OCRv4_rec_infer.onnx")));

    /// <summary>The text, and the chance of its least sure character.</summary>
    public (string Text, double Chance) Read(Picture crop)
    {
        Plane grey = MaskedImage
            .Luma(crop.Colours)
            .Scaled(((double)Width / crop.Width, (double)Height / crop.Height), Width, Height);
        float[] values = new Picture(grey).Values(),
            sorted = [.. values.Order()];

        // A dim plate is given the full range, as a person would give it.
        (float dark, float bright) = (sorted[sorted.Length / 100], sorted[^(sorted.Length / 100)]);
        float[] stretched = [.. values.Select(v => Math.Clamp((2 * (v - dark) / (bright - dark + 1e-6f)) - 1, -1, 1))];
        using var input = OrtValue.CreateTensorValueFromMemory<float>(
            [.. stretched, .. stretched, .. stretched],
            [1, 3, Height, Width]
        );
        using var options = new RunOptions();
        using IDisposableReadOnlyCollection<OrtValue> outputs = session.Run(
            options,
            session.InputNames,
            [input],
            session.OutputNames
        );
        return Decoded(
            outputs[0].GetTensorDataAsSpan<float>().ToArray().Chunk((int)outputs[0].GetTensorTypeAndShape().Shape[^1]),
            signs
        );
    }

    /// <summary>
    /// Greedy CTC decoding, in which class 0 is the blank. Plates use neither O nor I, so those are digits.
    /// </summary>
    public static (string Text, double Chance) Decoded(IEnumerable<float[]> steps, string[] signs)
    {
        (string text, double chance, int last) = ("", 1, 0);
        foreach ((int best, float own) in steps.Select(step => step.Index().MaxBy(each => each.Item)))
        {
            if (best != last && signs.ElementAtOrDefault(best - 1) is [char sign] && char.IsAsciiLetterOrDigit(sign))
            {
                (text, chance) = (text + char.ToUpperInvariant(sign), Math.Min(chance, own));
            }

            last = best;
        }

        return (text.Replace('O', '0').Replace('I', '1'), chance);
    }

    public void Dispose() => session.Dispose();
}
