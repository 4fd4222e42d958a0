namespace Unsmear.Solvers;

/// <summary>
/// Minimises |Mask(h∗w) − g|² + α|∇w|² without iterating on w, for a frame in the canvas's top left corner.
/// </summary>
/// <remarks>
/// With every value of g known the answer is one filter, and the cost that remains is gᵀKg with
/// K = αD / (|H|² + αD). So the best margin minimises that. On the band below the frame K is circulant along x, and a
/// transform of the rows leaves one small Toeplitz system for each frequency; likewise on the band to the right. The
/// two bands share a corner, so they are solved in turn. Edges are smoothed like everything else, and ring a little.
/// </remarks>
internal sealed class DirectSolver
{
    // Keeps Levinson's recursion stable in single precision; a second sweep removes the bias.
    private const float Ridge = 2e-5f;

    private readonly Spectrum filter, cost;
    private readonly Band? below, beside;

    public DirectSolver(Spectrum response, int frameWidth, int frameHeight, double alpha)
    {
        (int width, int height) = (response.Width, response.Height);
        Spectrum stiffness = Spectrum.OfGain(width, height, (fx, fy) => Laplacian(fx, fy) * (float)alpha);
        filter = response.Blank().Set(response, stiffness, (h, d) => h.Conjugate * (Lanes.One / (h.Power + d.Re)));
        cost = stiffness.Set(response, stiffness, (h, d) => new ComplexLanes(d.Re / (h.Power + d.Re), Lanes.Zero));
        Plane kernel = Fft.Inverse(cost.Map((value, _, _) => value));
        below = height > frameHeight ? new Band(kernel.Crop(0, 0, width, height - frameHeight)) : null;
        beside = width > frameWidth ? new Band(kernel.Crop(0, 0, width - frameWidth, height).Transposed()) : null;
    }

    /// <summary>The transfer function of ∇ᵀ∇, with differences between neighbours.</summary>
    public static Lanes Laplacian(Lanes fx, Lanes fy) => (Lane.Square(LaneMath.SinPi(fx)) + Lane.Square(LaneMath.SinPi(fy))) * 4;

    /// <summary>Solves for the margin of <paramref name="data"/> in place, and returns the scene.</summary>
    public Plane Solve(Plane data, int sweeps)
    {
        Plane slope = data.Blank();
        Spectrum scratch = filter.Blank();
        for (int sweep = 0; sweep < sweeps; sweep++)
        {
            if (below is not null)
            {
                var box = new Box(0, data.Height - below.Depth, data.Width, below.Depth);
                Subtract(data, box, below.Solve(Fft.Filter(data, cost, slope, scratch).Crop(box)));
            }

            if (beside is not null)
            {
                var box = new Box(data.Width - beside.Depth, 0, beside.Depth, data.Height);
                Subtract(data, box, beside.Solve(Fft.Filter(data, cost, slope, scratch).Crop(box).Transposed()).Transposed());
            }
        }

        return Fft.Filter(data, filter, slope, scratch);
    }

    private static void Subtract(Plane data, Box box, Plane step) => data.Paste(step.Set(data.Crop(box), step, (old, change) => old - change), box.X, box.Y);

    private sealed class Band
    {
        private readonly Spectrum columns;

        public Band(Plane kernelRows)
        {
            columns = new Spectrum(kernelRows.Width, kernelRows.Height);
            RowFft.For(kernelRows.Width).Forward(kernelRows, columns);
        }

        public int Depth => columns.Height;

        public Plane Solve(Plane slope)
        {
            Spectrum rows = columns.Blank();
            RowFft.For(slope.Width).Forward(slope, rows);
            Work.Each(rows.Strips, strip => ToeplitzSolver.Solve(columns.Strip(strip), Ridge, rows.Strip(strip)));
            RowFft.For(slope.Width).Inverse(rows, slope);
            return slope;
        }
    }
}
