using System.Diagnostics;
using System.Globalization;
using static System.FormattableString;

namespace Unsmear.Benchmarks;

/// <summary>
/// Repeats the experiments of the five papers, and prints the published figure, the method's and the default's as a
/// table.
/// </summary>
/// <param name="given">A picture to use in place of the drawn scenes.</param>
internal sealed class PaperExperiments(Picture? given)
{
    private static readonly LineBlur Twenty = new(21, 0);

    private readonly Picture cars = given ?? PaperScenes.Cars(),
        runners = given ?? PaperScenes.Runners(),
        square = given ?? Scene.Leaves(1024, 1024);

    public void Run()
    {
        Console.WriteLine(
            "| Experiment | Method | Published | Same method | Time | Default | Time |\n|---|---|---|---|---|---|---|"
        );
        Sizikov();
        Cai();
        Huang();
    }

    private static NamedMethod Tikhonov(Method method, double logAlpha) =>
        new(method) { Alpha = Math.Pow(10, logAlpha), Order = 0 };

    private static Picture Blurred(Picture sharp, Blur blur, Edges edges, double noise = 0) =>
        Simulator.Simulate(sharp, new SimulateOptions(blur) { Edges = edges, Noise = noise });

    // The second run is timed, so that compiling is left out.
    private static (T Result, string Time) Timed<T>(Func<T> job)
    {
        job();
        long start = Stopwatch.GetTimestamp();
        return (job(), Invariant($"{Stopwatch.GetElapsedTime(start).TotalMilliseconds:0} ms"));
    }

    private static void Restored(
        string experiment,
        string published,
        Picture sharp,
        Picture blurred,
        RestoreOptions options,
        bool asPsnr = false,
        Picture? forMethod = null
    )
    {
        var (named, namedTime) = Timed(() => Restorer.Restore(forMethod ?? blurred, options));
        var (own, ownTime) = Timed(() => Restorer.Restore(blurred, options with { Method = null, Background = null }));
        Console.WriteLine(
            $"| {experiment} | {named.Method!.Describe()} | {published} | {Score(named.Picture)} | "
                + $"{namedTime} | {Score(own.Picture)} | {ownTime} |"
        );

        string Score(Picture result)
        {
            Comparison c = Comparison.Of(
                sharp.Crop(
                    new Box(
                        (sharp.Width - result.Width) / 2,
                        (sharp.Height - result.Height) / 2,
                        result.Width,
                        result.Height
                    )
                ),
                result
            );
            return asPsnr ? Invariant($"{c.Psnr:0.0} dB") : Invariant($"{c.RelativeError:0.0000#}");
        }
    }

    private static void Estimated(string experiment, string published, Picture blurred, RestoreOptions options)
    {
        var (named, namedTime) = Timed(() => Restorer.Estimate(blurred, options));
        var (own, ownTime) = Timed(() => Restorer.Estimate(blurred));
        Console.WriteLine(
            $"| {experiment} | {(options.Blur is null ? Names.Of(options.Estimator) : "divided spectra")} | "
                + $"{published} | {Words(named)} | {namedTime} | {Words(own)} | {ownTime} |"
        );

        static string Words(Estimate found) =>
            found.Blur switch
            {
                LineBlur line => string.Create(
                    CultureInfo.InvariantCulture,
                    $"{line.Length:0.00}"
                        + $"{(found.Uncertainty is { } spread ? Invariant($" ± {spread:0.00}") : "")} px at "
                        + $"{Math.Round(line.Angle, 1) % 180:0.0}°"
                ),
                SegmentBlur steps => string.Join(
                    ", ",
                    steps.Segments.Select(each => Invariant($"{each.Length:0.00} ± {each.Uncertainty:0.00}"))
                ),
                _ => found.Blur.Describe(),
            };
    }

    private static SegmentBlur Fitted(string segments, int width, Picture picture) =>
        new(
            SegmentBlur
                .Parse(segments)
                .Segments.Select(each =>
                    each with
                    {
                        Start = each.Start * picture.Width / width,
                        End = each.End * picture.Width / width,
                    }
                )
        );

    private void Sizikov()
    {
        (SegmentBlur threeSpeeds, SegmentBlur sevenSpeeds) = (
            Fitted(PaperScenes.CarSegments, 1307, cars),
            Fitted(PaperScenes.RunnerSegments, 400, runners)
        );
        Estimated(
            "Cars, length 21",
            "21.08 ± 0.05",
            Blurred(cars, Twenty, Edges.Periodic),
            new RestoreOptions { Estimator = Estimator.Spectral }
        );
        Estimated(
            "Cars, lengths 16, 21, 26",
            "15.95 ± 0.40, 21.42 ± 0.50, 25.99 ± 0.60",
            Blurred(cars, threeSpeeds, Edges.Mirror),
            new RestoreOptions
            {
                Blur = new SegmentBlur(threeSpeeds.Segments.Select(each => each with { Length = null })),
            }
        );
        (string Name, string Published, Picture Sharp, Blur Blur, Edges Edges, NamedMethod Method)[] cases =
        [
            ("Cars, periodic edges", "0.0359", cars, Twenty, Edges.Periodic, Tikhonov(Method.Tikhonov2D, -4.2)),
            ("Cars, truncated edges", "0.269", cars, Twenty, Edges.Truncated, Tikhonov(Method.TikhonovRows, -1.2)),
            ("Cars, diffused edges", "about 0", cars, Twenty, Edges.Diffused, Tikhonov(Method.TikhonovMatrix, -8)),
            ("Cars, diffused edges", "0.0023", cars, Twenty, Edges.Diffused, Tikhonov(Method.TikhonovMatrix, -6)),
            ("Cars, three speeds", "0.167", cars, threeSpeeds, Edges.Diffused, Tikhonov(Method.TikhonovMatrix, -3)),
            ("Cars, three speeds", "not run", cars, threeSpeeds, Edges.Diffused, new(Method.Cubature) { Alpha = 1e-3 }),
            .. new[] { Method.Jacobi, Method.Landweber, Method.Friedman, Method.Bakushinsky }.Select(method =>
                (
                    "Cars, three speeds",
                    "not run",
                    cars,
                    (Blur)threeSpeeds,
                    Edges.Diffused,
                    new NamedMethod(method) { Iterations = 200 }
                )
            ),
            (
                "Runners, one speed",
                "pictures only",
                runners,
                Twenty,
                Edges.Diffused,
                Tikhonov(Method.TikhonovMatrix, -6)
            ),
            (
                "Runners, seven speeds",
                "pictures only",
                runners,
                sevenSpeeds,
                Edges.Diffused,
                new(Method.TikhonovMatrix) { Alpha = 5e-3 }
            ),
        ];
        foreach (var each in cases)
        {
            Restored(
                each.Name,
                each.Published,
                each.Sharp,
                Blurred(each.Sharp, each.Blur, each.Edges),
                new RestoreOptions
                {
                    Blur = each.Blur,
                    Edges = each.Edges,
                    Method = each.Method,
                }
            );
        }

        var aligned = new RestoreOptions
        {
            Blur = sevenSpeeds,
            Edges = Edges.Diffused,
            Method = cases[^1].Method,
            Background = new BackgroundAlignment { Threshold = 100 / 255.0, Level = 170 / 255.0 },
        };
        Picture unaided = Blurred(runners, sevenSpeeds, Edges.Mirror, 0.003);
        (Restoration found, string time) = Timed(() => Restorer.Restore(unaided));
        Console.WriteLine(
            string.Create(
                CultureInfo.InvariantCulture,
                $"| Runners, told nothing; the input has {Comparison.Of(runners, unaided).RelativeError:0.000} "
                    + $"| | not tried | | | {Comparison.Of(runners, found.Picture).RelativeError:0.000}, "
                    + $"as {found.Estimate.Blur.Describe()} | {time} |"
            )
        );
        Restored(
            "Runners, background aligned",
            "pictures only",
            runners,
            Blurred(runners, sevenSpeeds, Edges.Diffused),
            aligned
        );
        foreach (double share in new[] { 0.005, 0.01, 0.02 })
        {
            Picture speckled = Simulator.Simulate(
                cars,
                new SimulateOptions(Twenty) { Edges = Edges.Periodic, Impulses = share }
            );
            var options = new RestoreOptions
            {
                Blur = Twenty,
                Edges = Edges.Periodic,
                Method = Tikhonov(Method.Tikhonov2D, -3.7),
            };
            Restored(
                Invariant($"Cars, {share * 100}% impulses, modified median"),
                share == 0.005 ? "0.0448" : "plot only",
                cars,
                speckled,
                options,
                forMethod: Despeckler.Despeckle(speckled)
            );
        }
    }

    private void Cai()
    {
        foreach (LineBlur blur in new LineBlur[] { new(20, 0), new(20, 145) })
        {
            string name = Invariant($"Cai, 20 px at {blur.Angle}°");
            Estimated(
                name,
                "pictures only",
                Blurred(square, blur, Edges.Truncated),
                new RestoreOptions { Estimator = Estimator.TravellingWave }
            );
            foreach (
                NamedMethod method in new NamedMethod[]
                {
                    new(Method.TravellingWave),
                    new(Method.RichardsonLucy) { Iterations = 100 },
                }
            )
            {
                Restored(
                    name,
                    "pictures only",
                    square,
                    Blurred(square, blur, Edges.Diffused),
                    new RestoreOptions
                    {
                        Blur = blur,
                        Edges = Edges.Diffused,
                        Method = method,
                    }
                );
            }
        }
    }

    private void Huang()
    {
        foreach (
            (double length, double angle, string published) in new[]
            {
                (5.0, 0.0, "47.2 dB"),
                (25, 3, "41.8 dB"),
                (50, 10, "40.1 dB"),
                (75, 15, "39.6 dB"),
                (100, 30, "39.4 dB"),
            }
        )
        {
            (string name, var blur) = (Invariant($"Huang, {length} px at {angle}°"), new LineBlur(length, angle));
            Picture blurred = Blurred(square, blur, Edges.Truncated, 0.02);
            Estimated(name, "not given", blurred, new RestoreOptions { Estimator = Estimator.Radon });
            foreach (
                Method method in length == 50
                    ? [Method.BoundaryPrediction, Method.RichardsonLucy, Method.Wiener]
                    : new[] { Method.BoundaryPrediction }
            )
            {
                Restored(
                    name,
                    method == Method.BoundaryPrediction ? published : "plot only",
                    square,
                    blurred,
                    new RestoreOptions { Blur = blur, Method = new NamedMethod(method) },
                    asPsnr: true
                );
            }
        }
    }
}
