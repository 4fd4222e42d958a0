using System.Runtime.InteropServices;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Priors;

/// <summary>
/// The belief that gradients are sparse, as the prior's half of ADMM in Douglas-Rachford form. It is total variation
/// with two changes. A gradient is shrunk by the energy of its neighbourhood, not its own, which keeps texture and
/// leaves no staircases. And the channels shrink together, their differences harder than their mean, so that an edge
/// has one place and no coloured fringe.
/// </summary>
internal sealed class GradientShrinkage
{
    // Over-relaxation of ADMM; 2 is the limit.
    private const float Relaxation = 1.7f;

    // Tuned on photographs: a gradient's own share in its energy, and how much harder colour differences shrink.
    private const float OwnShare = 0.5f,
        ChromaThreshold = 2;

    // Large gradients shrink less, by 1 / (1 + Knee·size), so that edges keep their height.
    private const float Knee = 3.5f;

    private readonly Plane[] across,
        down;
    private readonly Plane lumaEnergy,
        lumaGain;
    private readonly Plane? chromaEnergy,
        chromaGain;

    public GradientShrinkage(int width, int height, int channels)
    {
        across = [.. Enumerable.Range(0, channels).Select(_ => new Plane(width, height))];
        down = [.. across.Select(plane => plane.Blank())];
        (lumaEnergy, lumaGain) = (across[0].Blank(), across[0].Blank());
        (chromaEnergy, chromaGain) = channels == 1 ? (null, null) : (across[0].Blank(), across[0].Blank());
    }

    /// <summary>
    /// Takes in the latest scene, and shrinks its gradients by a threshold that may differ from pixel to pixel.
    /// </summary>
    public void Update(Plane[] scene, float threshold, Plane? localFactor, bool first)
    {
        float relaxation = first ? 1 : Relaxation;
        Work.Rows(lumaGain, y =>
        {
            foreach (Plane plane in scene)
            {
                plane.SetNeighbours(y, 0, plane[0, y]);
            }

            if (scene.Length == 1)
            {
                AdvanceGrey(scene[0], y, relaxation);
            }
            else
            {
                AdvanceColour(scene, y, relaxation);
            }
        });
        Work.Rows(lumaGain, y =>
        {
            SetGains(lumaEnergy, lumaGain, y, threshold, localFactor);
            if (chromaGain is not null)
            {
                SetGains(chromaEnergy!, chromaGain, y, threshold * ChromaThreshold, localFactor);
            }
        });
    }

    /// <summary>Writes penalty·∇ᵀ(2v − t) for each channel, where t is the state and v its shrunk form.</summary>
    public void Pull(float penalty, Plane[] pulls) => Work.Rows(lumaGain, y =>
        {
            (int groups, int size) = (lumaGain.Groups, pulls.Length * lumaGain.Groups);
            Span<Lanes> rows = Scratch<Lanes>.Take((3 * size) + 1);
            Reflect(across, y, rows.Slice(1, size));
            Reflect(down, y, rows.Slice(1 + size, size));
            Reflect(down, (y + lumaGain.Height - 1) % lumaGain.Height, rows[(1 + (2 * size))..]);
            for (int channel = 0; channel < pulls.Length; channel++)
            {
                // The float before a row takes its last value, so that the first pixel has a left neighbour.
                Span<Lanes> own = rows[(channel * groups)..],
                    target = pulls[channel].Vectors(y);
                Span<Lanes> right = own.Slice(1, groups),
                    below = own.Slice(1 + size, groups),
                    over = own.Slice(1 + (2 * size), groups);
                Span<float> floats = MemoryMarshal.Cast<Lanes, float>(own);
                floats[Count - 1] = floats[Count + lumaGain.Width - 1];
                for (int i = 0; i < target.Length; i++)
                {
                    target[i] = (Load(floats, (i * Count) + Count - 1) - right[i] + over[i] - below[i]) * penalty;
                }
            }
        });

    private static void SetGains(Plane energy, Plane gain, int y, float threshold, Plane? localFactor)
    {
        int up = (y + energy.Height - 1) % energy.Height,
            below = (y + 1) % energy.Height;
        Span<Lanes> own = energy.Vectors(y),
            west = energy.Vectors(y, -1),
            east = energy.Vectors(y, 1),
            north = energy.Vectors(up),
            south = energy.Vectors(below);
        Span<Lanes> northEast = energy.Vectors(up, 1),
            southWest = energy.Vectors(below, -1),
            northWest = energy.Vectors(up, -1),
            southEast = energy.Vectors(below, 1);
        Span<Lanes> target = gain.Vectors(y),
            factors = localFactor is null ? default : localFactor.Vectors(y);
        for (int i = 0; i < target.Length; i++)
        {
            Lanes around =
                west[i] + east[i] + north[i] + south[i] + northEast[i] + southWest[i] + northWest[i] + southEast[i];
            Lanes size = Sqrt(MulAdd(around, Of((1 - OwnShare) / 8), MulAdd(own[i], Of(OwnShare), Of(1e-20f))));
            Lanes limit = localFactor is null ? Of(threshold) : factors[i] * threshold;
            limit *= Lanes.One / MulAdd(size, Of(Knee), Lanes.One);
            target[i] = Max(Lanes.One - (limit / size), 0);
        }
    }

    private void AdvanceGrey(Plane scene, int y, float relaxation)
    {
        Span<Lanes> here = scene.Vectors(y),
            right = scene.Vectors(y, 1),
            below = scene.Vectors((y + 1) % scene.Height);
        Span<Lanes> tx = across[0].Vectors(y),
            ty = down[0].Vectors(y),
            gain = lumaGain.Vectors(y),
            energy = lumaEnergy.Vectors(y);
        for (int i = 0; i < here.Length; i++)
        {
            Lanes a = tx[i] = MulAdd(right[i] - here[i] - (gain[i] * tx[i]), Of(relaxation), tx[i]);
            Lanes b = ty[i] = MulAdd(below[i] - here[i] - (gain[i] * ty[i]), Of(relaxation), ty[i]);
            energy[i] = MulAdd(a, a, b * b);
        }
    }

    private void AdvanceColour(Plane[] scene, int y, float relaxation)
    {
        Span<Lanes> gain = lumaGain.Vectors(y),
            tint = chromaGain!.Vectors(y),
            luma = lumaEnergy.Vectors(y),
            chroma = chromaEnergy!.Vectors(y);
        luma.Clear();
        chroma.Clear();
        foreach (
            (Plane[] state, int nextRow, int shift) in (ReadOnlySpan<(Plane[], int, int)>)
                [(across, y, 1), (down, (y + 1) % lumaGain.Height, 0)]
        )
        {
            Span<Lanes> r = state[0].Vectors(y),
                g = state[1].Vectors(y),
                b = state[2].Vectors(y);
            Span<Lanes> red = scene[0].Vectors(y),
                green = scene[1].Vectors(y),
                blue = scene[2].Vectors(y);
            Span<Lanes> nextRed = scene[0].Vectors(nextRow, shift),
                nextGreen = scene[1].Vectors(nextRow, shift),
                nextBlue = scene[2].Vectors(nextRow, shift);
            for (int i = 0; i < r.Length; i++)
            {
                Lanes u = r[i],
                    v = g[i],
                    w = b[i],
                    shared = (u + v + w) * (1f / 3) * (gain[i] - tint[i]);
                r[i] = u = MulAdd(nextRed[i] - red[i] - MulAdd(tint[i], u, shared), Of(relaxation), u);
                g[i] = v = MulAdd(nextGreen[i] - green[i] - MulAdd(tint[i], v, shared), Of(relaxation), v);
                b[i] = w = MulAdd(nextBlue[i] - blue[i] - MulAdd(tint[i], w, shared), Of(relaxation), w);
                Lanes mean = (u + v + w) * (1f / 3);
                luma[i] += mean * mean;
                chroma[i] += (Square(u - mean) + Square(v - mean) + Square(w - mean)) * (1f / 3);
            }
        }
    }

    // One row of 2v − t, channel after channel.
    private void Reflect(Plane[] state, int y, Span<Lanes> target)
    {
        Span<Lanes> r = state[0].Vectors(y),
            gain = lumaGain.Vectors(y);
        if (chromaGain is null)
        {
            for (int i = 0; i < target.Length; i++)
            {
                target[i] = r[i] * MulAdd(gain[i], Of(2), Of(-1));
            }

            return;
        }

        Span<Lanes> tint = chromaGain.Vectors(y),
            g = state[1].Vectors(y),
            b = state[2].Vectors(y);
        Span<Lanes> green = target.Slice(r.Length, r.Length),
            blue = target.Slice(2 * r.Length, r.Length);
        for (int i = 0; i < r.Length; i++)
        {
            Lanes shared = (r[i] + g[i] + b[i]) * (2f / 3) * (gain[i] - tint[i]),
                own = MulAdd(tint[i], Of(2), Of(-1));
            target[i] = MulAdd(r[i], own, shared);
            green[i] = MulAdd(g[i], own, shared);
            blue[i] = MulAdd(b[i], own, shared);
        }
    }
}
