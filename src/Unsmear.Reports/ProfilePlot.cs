using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Unsmear.Reports;

/// <summary>Plots the light along a straight path.</summary>
internal static class ProfilePlot
{
    // A straight path has all but the first share of its light within this many pixels of its axis.
    private const double MostStray = 0.05,
        HalfWidth = 1.6;

    /// <summary>
    /// The share of the light at each pixel along the path, from its mean position; none if it bends.
    /// </summary>
    public static (int Place, double Share)[] Of(PathBlur path)
    {
        (double x, double y) = KernelShape.Centre(path.Weights);
        (Smear along, Smear across) = (Smear.Of(1, path.Angle), Smear.Of(1, path.Angle + 90));
        var shares = new SortedDictionary<int, double>();
        double stray = 0;
        foreach (var tap in KernelShape.Taps(path.Weights))
        {
            var place = new Smear(tap.X - x, tap.Y - y);
            (double distance, int before) = (place.Dot(along), (int)Math.Floor(place.Dot(along)));
            shares[before] = shares.GetValueOrDefault(before) + (tap.Weight * (before + 1 - distance));
            shares[before + 1] = shares.GetValueOrDefault(before + 1) + (tap.Weight * (distance - before));
            stray += Math.Abs(place.Dot(across)) > HalfWidth ? Math.Abs(tap.Weight) : 0;
        }

        int first = shares.Keys.First();
        return stray > MostStray
            ? []
            :
            [
                .. Enumerable
                    .Range(first, shares.Keys.Last() + 1 - first)
                    .Select(place => (place, Math.Max(0, shares.GetValueOrDefault(place)))),
            ];
    }

    /// <summary>Null if the path bends.</summary>
    public static string? Svg(PathBlur path)
    {
        if (Of(path) is not [_, ..] profile)
        {
            return null;
        }

        PlotModel plot = Plots.Blank();
        plot.Axes.Add(
            new LinearAxis
            {
                Position = AxisPosition.Bottom,
                Title = FormattableString.Invariant($"px towards {path.Angle:0}°"),
            }
        );
        plot.Axes.Add(
            new LinearAxis
            {
                Position = AxisPosition.Left,
                Title = "% of the light",
                AxisTitleDistance = 12,
                Minimum = 0,
                MaximumPadding = 0.05,
            }
        );
        var area = new AreaSeries { Color = Plots.Ink, Color2 = OxyColors.Transparent };
        area.Points.AddRange(profile.Select(each => new DataPoint(each.Place, 100 * each.Share)));
        plot.Series.Add(area);
        return Plots.Svg(plot, 280, 280);
    }
}
