using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Unsmear.Reports;

/// <summary>A value over any number of frames, held and plotted as a bounded number of bins.</summary>
/// <param name="isShare">Whether the values lie from 0 to 1.</param>
internal sealed class Trace(bool isShare = false)
{
    private const int MostBins = 400;

    private List<Bin> bins = [];
    private int frames;

    public int FramesEach { get; private set; } = 1;

    public double? First { get; private set; }

    /// <param name="value">The next frame's value; null leaves a gap.</param>
    public void Add(double? value)
    {
        if (frames == MostBins * FramesEach)
        {
            (bins, FramesEach) = ([.. bins.Chunk(2).Select(pair => pair[0].With(pair[1]))], 2 * FramesEach);
        }

        if (frames++ % FramesEach == 0)
        {
            bins.Add(default);
        }

        (bins[^1], First) = (
            value is { } known ? bins[^1].With(new Bin(1, known, known, known)) : bins[^1],
            First ?? value
        );
    }

    public string Svg(string label)
    {
        PlotModel plot = Plots.Blank();
        plot.Axes.Add(
            new LinearAxis
            {
                Position = AxisPosition.Bottom,
                Title = "Frame",
                Minimum = 0,
                Maximum = frames + 1,
                MinimumMajorStep = 1,
                MinimumMinorStep = 1,
                StringFormat = "N0",
            }
        );
        plot.Axes.Add(
            new LinearAxis
            {
                Position = AxisPosition.Left,
                Title = label,
                AxisTitleDistance = 16,
                MajorGridlineStyle = LineStyle.Dot,
                Minimum = isShare ? 0 : double.NaN,
                Maximum = isShare ? 1.05 : double.NaN,
                MinimumRange = 0.1,
                MinimumPadding = 0.08,
                MaximumPadding = 0.08,
                IntervalLength = 32,
            }
        );
        var ranges = new RectangleBarSeries { FillColor = OxyColor.FromAColor(60, Plots.Ink), StrokeThickness = 0 };
        var means = new LineSeries
        {
            Color = Plots.Ink,
            StrokeThickness = 1.2,
            MarkerFill = Plots.Ink,
            MarkerType = MarkerType.Circle,
            MarkerSize = 1.6,
        };
        foreach ((int index, Bin bin) in bins.Index())
        {
            double start = 0.5 + (index * FramesEach),
                end = Math.Min(start + FramesEach, frames + 0.5);
            means.Points.Add(
                bin.Count == 0 ? DataPoint.Undefined : new DataPoint((start + end) / 2, bin.Sum / bin.Count)
            );
            if (bin.Count > 1)
            {
                ranges.Items.Add(new RectangleBarItem(start, bin.Least, end, bin.Greatest));
            }
        }

        plot.Series.Add(ranges);
        plot.Series.Add(means);
        return Plots.Svg(plot, 960, 230);
    }

    private readonly record struct Bin(int Count, double Sum, double Least, double Greatest)
    {
        public Bin With(Bin other) =>
            Count == 0 ? other
            : other.Count == 0 ? this
            : new(
                Count + other.Count,
                Sum + other.Sum,
                Math.Min(Least, other.Least),
                Math.Max(Greatest, other.Greatest)
            );
    }
}
