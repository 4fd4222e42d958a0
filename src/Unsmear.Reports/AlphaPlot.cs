using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Unsmear.Reports;

/// <summary>Plots a criterion against log α.</summary>
internal static class AlphaPlot
{
    public static string LabelOf(Criterion criterion) =>
        criterion switch
        {
            Criterion.Error => "relative error",
            Criterion.Discrepancy => "residual",
            Criterion.Wave => "wave residual",
            _ => "GCV",
        };

    public static string Svg(AlphaCurve curve)
    {
        PlotModel plot = Plots.Blank(curve.Method.Describe());
        plot.Axes.Add(
            new LinearAxis
            {
                Position = AxisPosition.Bottom,
                Title = "log₁₀ α",
                MajorStep = 1,
                MajorGridlineStyle = LineStyle.Dot,
            }
        );
        plot.Axes.Add(
            new LogarithmicAxis
            {
                Position = AxisPosition.Left,
                Title = LabelOf(curve.Criterion),
                StringFormat = "G3",
                MajorGridlineStyle = LineStyle.Dot,
                MinimumPadding = 0.05,
                MaximumPadding = 0.05,
            }
        );
        var line = new LineSeries
        {
            Color = Plots.Ink,
            MarkerFill = Plots.Ink,
            MarkerType = MarkerType.Circle,
            MarkerSize = 2.5,
        };
        line.Points.AddRange(
            curve.Points.Select(point => new DataPoint(Math.Log10(point.Alpha), Math.Max(point.Value, 1e-12)))
        );
        plot.Series.Add(line);
        plot.Annotations.Add(
            new LineAnnotation
            {
                Type = LineAnnotationType.Vertical,
                X = Math.Log10(curve.Method.Alpha!.Value),
                Color = Plots.Mark,
                Text = "best",
            }
        );
        if (curve.Target is { } target)
        {
            plot.Annotations.Add(
                new LineAnnotation
                {
                    Type = LineAnnotationType.Horizontal,
                    Y = target,
                    Color = Plots.Mark,
                    Text = "noise",
                }
            );
        }

        return Plots.Svg(plot, 720, 440);
    }
}
