using System.Globalization;
using OxyPlot;

namespace Unsmear.Reports;

/// <summary>The look that all plots share.</summary>
internal static class Plots
{
    public static readonly OxyColor Ink = OxyColor.FromRgb(0x24, 0x5B, 0xB5),
        Mark = OxyColor.FromRgb(0xC2, 0x41, 0x0C);

    public static PlotModel Blank(string? title = null) =>
        new()
        {
            Title = title,
            TitleFontSize = 15,
            Background = OxyColors.White,
            Culture = CultureInfo.InvariantCulture,
            DefaultFont = "sans-serif",
        };

    // The box lets a page scale the plot.
    public static string Svg(PlotModel plot, int width, int height) =>
        new SvgExporter { Width = width, Height = height }
            .ExportToString(plot)
            .Replace("<svg ", $"<svg viewBox=\"0 0 {width} {height}\" ", StringComparison.Ordinal);
}
