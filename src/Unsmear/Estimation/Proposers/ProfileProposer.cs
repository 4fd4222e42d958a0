using Unsmear.Blurs;
using Unsmear.Estimation.Refinement;
using Unsmear.Estimation.Spectra;
using Unsmear.Preparation;

namespace Unsmear.Estimation.Proposers;

/// <summary>
/// Offers a straight path with uneven light along it: ghosts, a slow sensor's tail, a pulsing lamp, a leaking shutter
/// or a vibration. It is offered both ways round, since power cannot tell them apart.
/// </summary>
internal sealed class ProfileProposer : IProposer
{
    // Angles that are nearer than this many degrees lead to the same fit.
    private const double SameAngle = 6;

    // A profile that earns fewer nats than this over the line is that line, or no blur.
    private const double LeastGain = 4;

    public BlurKind Kind => BlurKind.Path;

    public double Cost => 1.2;

    public IReadOnlyList<Candidate> Propose(SearchContext context)
    {
        SpectralMatch line = context.Line;
        SpectralView view = context.SpectrumSet.Likeliest;
        var angles = new List<double>();
        CepstralRays rays = view.Cepstrum.Rays;
        (double x, double y) = Ink.CalmestWay(view.Tiles[0]);
        foreach (
            double angle in (double[])
                [.. rays.Strongest(3), rays.EchoAngle, line.Blur.Typical.Angle, new Smear(x, y).Angle]
        )
        {
            if (angles.TrueForAll(other => Math.Abs(Math.IEEERemainder(other - angle, 180)) > SameAngle))
            {
                angles.Add(angle);
            }
        }

        return
        [
            .. new ProfileSearch(view)
                .Leading([.. angles], context.Cancellation)
                .SelectMany(found => BothWays(context, found.Profile, found.IsTail)),
        ];
    }

    private static Candidate[] BothWays(SearchContext context, Profile profile, bool isTail)
    {
        (SpectralMatch line, SpectralView view) = (context.Line, context.SpectrumSet.Likeliest);
        SpectralMatch match = context.SpectrumSet.InBestView(SpectralMatch.Of(view, profile.ToBlur()));
        double earned = match.Gain - SpectralMatch.Of(match.View, line.Blur).Gain;
        if (earned < LeastGain && !isTail)
        {
            return [];
        }

        // The ripples of any other profile say as much of its fading as the edges do.
        var fade = new FadeFit(match.View.Tiles[0]);
        return Work.Select(2, i =>
        {
            Profile way = i == 0 ? profile : profile.Reversed;
            double rate = fade.RateOf(way);
            way = way.Faded(isTail ? rate : rate / 2);
            PathBlur blur = way.ToBlur();
            return new Candidate(blur, Origin.Profile)
            {
                Match = SpectralMatch.Of(match.View, blur),
                Diagnostics =
                [
                    ("profile's lead over the line", Math.Asinh(earned / 10)),
                    ("profile's lead as a share", Math.Clamp(earned / Math.Max(match.Gain, 1), -1, 1)),
                    ("profile is a tail", isTail ? 1 : 0),
                    ("profile's fading by the edges", Math.Asinh(rate * profile.Centre * 5)),
                    ("profile's disagreement with the edges", Math.Asinh(Math.Abs(rate) * profile.Centre * 5)),
                    ("profile's brightest place", Math.Log(way.Light.Zip(way.Light.Skip(1), (a, b) => a + b).Max())),
                ],
            };
        });
    }
}
