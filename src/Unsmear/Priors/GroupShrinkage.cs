using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static Unsmear.Numerics.Lane;
using static Unsmear.Priors.PatchGroups;

namespace Unsmear.Priors;

/// <summary>
/// The belief that patches which look alike are, stacked, sparse in cosines: the collaborative Wiener filter of Dabov,
/// Foi, Katkovnik and Egiazarian (2007). It holds for stripes, textures and long edges, where sparse gradients do not.
/// Each lane holds one group.
/// </summary>
internal sealed class GroupShrinkage
{
    private const int Area = Side * Side,
        Volume = Area * Members;

    // A coefficient's expected power is its pilot's square, plus these shares of the scene's detail and of its group's
    // energy. Without them, what the pilot lost could never come back. They were tuned with the solver's constants.
    private const float OwnShare = 0.1f,
        RootShare = 0.03f,
        EnergyShare = 0.017f,
        LeastShare = 1e-4f;

    private readonly float[] variances,
        falls;
    private readonly float detail;

    /// <param name="variance">The variance of the noise to remove.</param>
    /// <param name="smoothness">The noise's power falls as 1 / (1 + smoothness·∇ᵀ∇).</param>
    /// <param name="detail">The deviation of the scene's gradient.</param>
    public GroupShrinkage(float variance, float smoothness, float detail)
    {
        float[] radii = [.. Enumerable.Range(0, Area).Select(k => Math.Max(1, float.Hypot(k / Side, k % Side)) / 3)];
        variances =
        [
            .. radii.Select(
                (radius, k) =>
                    variance
                    / MathF.Sqrt(radius)
                    / (1 + (smoothness * (Bend(k / Side) + Bend(Math.Max(k % Side, k == 0 ? 1 : 0)))))
            ),
        ];
        (falls, this.detail) = ([.. radii.Select(radius => MathF.Pow(radius, -3))], detail);

        static float Bend(int k) => 4 * MathF.Pow(float.SinPi(k / (2f * Side)), 2);
    }

    /// <summary>Cleans a plane. All planes are padded as <paramref name="groups"/> requires.</summary>
    public Plane Shrink(Plane noisy, Plane pilot, PatchGroups groups, Plane? localFactor)
    {
        Plane sum = noisy.Blank(),
            total = noisy.Blank();

        // Bands this tall touch only their neighbours, so the even ones can run together, and then the odd ones.
        int bandRows = (((2 * Reach) + Side) / groups.Step) + 2,
            bands = (groups.Rows + bandRows - 1) / bandRows;
        for (int parity = 0; parity < 2; parity++)
        {
            Work.Each((bands + 1 - parity) / 2, half =>
            {
                Span<Lanes> scratch = Scratch<Lanes>.Take((2 * Volume) + Area),
                    values = scratch[..Volume],
                    guide = scratch.Slice(Volume, Volume),
                    patch = scratch[(2 * Volume)..];
                for (
                    int row = ((2 * half) + parity) * bandRows, end = Math.Min(groups.Rows, row + bandRows);
                    row < end;
                    row++
                )
                {
                    for (int column = 0; column < groups.Columns; column += Count)
                    {
                        ReadOnlySpan<int> places = groups.Places(row, column);
                        Analyse(noisy, places, values, patch);
                        Analyse(pilot, places, guide, patch);
                        Lanes weight = Attenuate(
                            values,
                            guide,
                            localFactor is null ? Lanes.One : AtCentres(localFactor, places)
                        );
                        Synthesise(values, weight, places, sum, total, patch);
                    }
                }
            });
        }

        return sum.Set(sum, total, pilot, (value, weight, old) => Choose(Above(weight, 0), value / weight, old));
    }

    private static Lanes AtCentres(Plane plane, ReadOnlySpan<int> places)
    {
        Span<float> values = stackalloc float[Count];
        for (int lane = 0; lane < Count; lane++)
        {
            values[lane] = plane.Floats[places[lane * Members] + (Side / 2 * (plane.Stride + 1))];
        }

        return Load(values, 0);
    }

    private Lanes Attenuate(Span<Lanes> values, Span<Lanes> guide, Lanes factor)
    {
        Lanes energy = Lanes.Zero,
            kept = Lanes.Zero;
        for (int k = 1; k < Area; k++)
        {
            energy = MulAdd(guide[k], guide[k], energy);
        }

        energy *= 1f / (Area * Members);
        energy = MulAdd(Sqrt(energy), Of(RootShare * detail), energy * EnergyShare) + Of(LeastShare * detail * detail);
        for (int k = 1; k < Volume; k++)
        {
            Lanes size = Abs(guide[k]),
                power = MulAdd(size, size + Of(OwnShare * detail), energy * falls[k % Area]);
            Lanes gain = power / MulAdd(factor, Of(variances[k % Area]), power);
            values[k] *= gain;
            kept = MulAdd(gain, gain, kept);
        }

        // The sparser a group came out, the less noise it holds, and the more it counts.
        return Lanes.One / (kept + Lanes.One);
    }

    private static void Analyse(Plane plane, ReadOnlySpan<int> places, Span<Lanes> stack, Span<Lanes> patch)
    {
        Span<float> floats = plane.Floats;
        for (int member = 0; member < Members; member++)
        {
            // A patch is four vectors of two rows each; turning sixteen of those puts one patch in each lane.
            Span<Lanes> own = stack.Slice(member * Area, Area);
            for (int lane = 0; lane < Count; lane++)
            {
                ref float first = ref floats.Slice(
                    places[(lane * Members) + member],
                    ((Side - 1) * plane.Stride) + Side
                )[0];
                for (int pair = 0; pair < Side / 2; pair++)
                {
                    patch[(pair * Count) + lane] = Vector512.Create(
                        Vector256.LoadUnsafe(ref first, (nuint)(2 * pair * plane.Stride)),
                        Vector256.LoadUnsafe(ref first, (nuint)(((2 * pair) + 1) * plane.Stride))
                    );
                }
            }

            Transposer.TurnBlocks(patch, own);
            for (int i = 0; i < Side; i++)
            {
                Cosines.Forward(ref Unsafe.As<Lanes, float>(ref own[i * Side]), Count, ref own[i * Side], 1);
            }

            for (int i = 0; i < Side; i++)
            {
                Cosines.Forward(ref Unsafe.As<Lanes, float>(ref own[i]), Side * Count, ref own[i], Side);
            }
        }

        for (int i = 0; i < Area; i++)
        {
            Cosines.Forward(ref Unsafe.As<Lanes, float>(ref stack[i]), Area * Count, ref stack[i], Area);
        }
    }

    private static void Synthesise(
        Span<Lanes> stack,
        Lanes weights,
        ReadOnlySpan<int> places,
        Plane sum,
        Plane total,
        Span<Lanes> patch
    )
    {
        for (int i = 0; i < Area; i++)
        {
            Cosines.Inverse(ref stack[i], Area, ref stack[i], Area);
        }

        Span<float> sums = sum.Floats,
            totals = total.Floats;
        for (int member = 0; member < Members; member++)
        {
            Span<Lanes> own = stack.Slice(member * Area, Area);
            for (int i = 0; i < Side; i++)
            {
                Cosines.Inverse(ref own[i], Side, ref own[i], Side);
            }

            for (int i = 0; i < Side; i++)
            {
                Cosines.Inverse(ref own[i * Side], 1, ref own[i * Side], 1);
            }

            Transposer.TurnBlocks(own, patch);
            Span<Vector256<float>> rows = MemoryMarshal.Cast<Lanes, Vector256<float>>(patch);
            for (int lane = 0; lane < Count; lane++)
            {
                var weight = Vector256.Create(weights[lane]);
                int place = places[(lane * Members) + member],
                    length = ((Side - 1) * sum.Stride) + Side;
                ref float value = ref sums.Slice(place, length)[0];
                ref float share = ref totals.Slice(place, length)[0];
                for (int row = 0; row < Side; row++)
                {
                    var at = (nuint)(row * sum.Stride);
                    (
                        Vector256.LoadUnsafe(ref value, at)
                        + (rows[(row / 2 * 2 * Count) + (2 * lane) + (row % 2)] * weight)
                    ).StoreUnsafe(ref value, at);
                    (Vector256.LoadUnsafe(ref share, at) + weight).StoreUnsafe(ref share, at);
                }
            }
        }
    }
}
