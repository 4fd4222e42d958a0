using System.Runtime.InteropServices;
using Unsmear.Blurs;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Solvers;

/// <summary>
/// The <see cref="DirectSolver"/>'s filter for a smear along the rows, in two sweeps and with no transform down the
/// columns.
/// </summary>
/// <remarks>
/// Each row's margin is solved from that row alone. At each frequency across, what remains is the tridiagonal system
/// (|H|² + αDx + αDy)·w = H·g, which a recursion down and one up solve. The upper half of the frame rides in the real
/// part of the transforms and the lower half, mirrored, in the imaginary part, so both recursions turn in the middle.
/// </remarks>
internal sealed class RowSolver
{
    // Beyond this length the margin's dense inverse costs more than it saves.
    private const double Longest = 300,
        MostDrift = 0.1;

    private const float Ridge = 2e-5f;

    private readonly FftPlan plan;
    private readonly TailFilter ends;
    private readonly int seen,
        margin;

    // For each frequency, in the transform's order: the cost K of the data, the recursion's decay, and the filter's
    // gain.
    private readonly float[] cost,
        decay,
        gain;
    private readonly SquareMatrix marginInverse;

    public RowSolver(double length, int frameWidth, int canvasWidth, SmoothingWeights alpha)
    {
        (plan, seen, margin) = (FftPlan.For(canvasWidth), frameWidth, canvasWidth - frameWidth);
        (cost, decay, gain) = (new float[canvasWidth], new float[Padded], new float[Padded]);
        for (int k = 0; k < canvasWidth; k++)
        {
            double frequency = (double)Math.Min(k, canvasWidth - k) / canvasWidth,
                h = k == 0 ? 1 : double.SinPi(frequency * length) / (Math.PI * frequency * length);
            double stiffness = 4 * alpha.Across * Math.Pow(double.SinPi(frequency), 2),
                ratio = ((h * h) + stiffness) / alpha.Down;
            double root = 2 / (2 + ratio + Math.Sqrt(ratio * (ratio + 4)));
            int place = plan.PlaceOf[k];
            (cost[place], decay[place], gain[place]) = (
                (float)(stiffness / ((h * h) + stiffness)),
                (float)root,
                (float)(h * root / alpha.Down / canvasWidth)
            );
        }

        (ends, marginInverse) = (new TailFilter(plan, margin), InvertMargin());
    }

    // The recursion takes the frequencies sixteen at a time.
    private int Padded => RoundUp(plan.Length);

    /// <summary>Whether the blur is a straight smear that strays too little from the rows to matter.</summary>
    public static bool Suits(IConvolution blur) =>
        blur is LineBlur { Defocus: 0, Length: <= Longest } line && Math.Abs(line.Smear.Y) < MostDrift;

    /// <summary>Fills the scene, which may be the frame itself.</summary>
    public Plane Solve(Plane frame, Plane scene) => Solve(frame, NewRoom(scene));

    /// <summary>The same in room that is used again, so that nothing is allocated.</summary>
    public Plane Solve(Plane frame, Room room)
    {
        room.BeginTurns();
        Work.Each(room.Bands, (solver: this, frame, room), static (job, band) =>
            job.solver.Inward(job.frame, job.room, band)
        );
        CrossMiddle(room.Carry);
        room.BeginTurns();
        Work.Each(room.Bands, (solver: this, room), static (job, turn) => job.solver.Outward(job.room, turn));
        return room.Scene;
    }

    public Room NewRoom(Plane scene) => new(scene, Groups((scene.Height + 1) / 2), Padded / Count);

    // Bands are transformed side by side, and take turns at the recursion.
    private void Inward(Plane frame, Room room, int band)
    {
        using Room.Turn turn = room.TurnOf(band);
        Span<ComplexLanes> scratch = Scratch<ComplexLanes>.Take(Padded + (2 * margin)),
            rows = scratch[..Padded],
            slope = scratch.Slice(Padded, margin),
            step = scratch[(Padded + margin)..];
        Transposer.ReadMirroredBands(frame, room.Bands - band, rows);
        rows[plan.Length..].Clear();
        Bridge(rows);
        ends.Filter(rows, this, static (solver, block, start) => solver.ApplyCost(block, start), slope);
        marginInverse.Multiply(slope, step);
        ends.ForwardLess(rows, step);
        turn.Await();
        SweepInward(rows, room.Carry, room, band);
    }

    private void Outward(Room room, int place)
    {
        int band = room.Bands - 1 - place;
        Span<ComplexLanes> rows;
        using (Room.Turn turn = room.TurnOf(place))
        {
            rows = Scratch<ComplexLanes>.Take(Padded);
            turn.Await();
            SweepOutward(room, band, room.Carry, rows);
        }

        plan.Inverse(rows);
        Transposer.WriteMirroredBands(rows, room.Scene, room.Bands - band);
    }

    private SquareMatrix InvertMargin()
    {
        ComplexLanes[] kernel = Array.ConvertAll(cost, value => new ComplexLanes(Of(value), Lanes.Zero)),
            columns = new ComplexLanes[margin];
        plan.Inverse(kernel);
        var factors = new ComplexLanes[ToeplitzSolver.FactorLength(margin)];
        ToeplitzSolver.Factor(kernel.AsSpan(0, margin), Ridge, factors);
        var inverse = new SquareMatrix(margin);
        for (int first = 0; first < margin; first += Count)
        {
            for (int i = 0; i < margin; i++)
            {
                columns[i] = new ComplexLanes(OneWhere(Vector512.Equals(Ramp(first), Of(i))), Lanes.Zero);
            }

            ToeplitzSolver.Solve(factors, columns);
            for (int i = 0; i < margin; i++)
            {
                Store(columns[i].Re, inverse.Column(i), first);
            }
        }

        return inverse;
    }

    private void Bridge(Span<ComplexLanes> rows)
    {
        ComplexLanes last = rows[seen - 1],
            step = (rows[0] - last) * Of(1f / (margin + 1));
        for (int i = 0; i < margin; i++)
        {
            rows[seen + i] = last + (step * Of(i + 1));
        }
    }

    private void ApplyCost(Span<ComplexLanes> block, int start)
    {
        ReadOnlySpan<float> costs = cost.AsSpan(start, block.Length);
        for (int i = 0; i < block.Length; i++)
        {
            block[i] *= Of(costs[i]);
        }
    }

    private void SweepInward(Span<ComplexLanes> rows, Span<ComplexLanes> carry, Room kept, int band)
    {
        for (int group = 0; group < carry.Length; group++)
        {
            Span<ComplexLanes> block = kept.Block(band, group);
            Transposer.Turn(rows[(group * Count)..], block);

            // Beyond the frame, the outermost row is taken to repeat.
            Lanes share = Load(decay, group * Count);
            ComplexLanes sum = band == 0 ? block[0] * (Lanes.One / (Lanes.One - share)) : carry[group];
            for (int y = 0; y < block.Length; y++)
            {
                block[y] = sum = block[y].Plus(sum, share);
            }

            carry[group] = sum;
        }
    }

    // Each half goes on from what the other has gathered. Swapping the halves turns Z(k) into i·conj(Z(−k)).
    private void CrossMiddle(Span<ComplexLanes> carry)
    {
        Span<float> sums = MemoryMarshal.Cast<ComplexLanes, float>(carry);
        Span<float> before = Scratch<float>.Take(sums.Length);
        sums.CopyTo(before);
        for (int place = 0; place < plan.Length; place++)
        {
            (int own, int other) = (
                RealAt(place),
                RealAt(plan.PlaceOf[(plan.Length - plan.FrequencyAt[place]) % plan.Length])
            );
            float share = decay[place],
                scale = 1 / (1 - (share * share));
            (sums[own], sums[own + Count]) = (
                (before[other + Count] + (share * before[own])) * scale,
                (before[other] + (share * before[own + Count])) * scale
            );
        }

        static int RealAt(int place) => (place / Count * 2 * Count) + (place % Count);
    }

    private void SweepOutward(Room kept, int band, Span<ComplexLanes> carry, Span<ComplexLanes> rows)
    {
        Span<ComplexLanes> block = Scratch<ComplexLanes>.TakeSecond(Count);
        for (int group = 0; group < carry.Length; group++)
        {
            Span<ComplexLanes> inward = kept.Block(band, group);
            Prefetch.All(kept.Block(band, Math.Min(group + 2, carry.Length - 1)));
            Lanes share = Load(decay, group * Count),
                scale = Load(gain, group * Count);
            ComplexLanes sum = carry[group];
            for (int y = Count - 1; y >= 0; y--)
            {
                sum = inward[y].Plus(sum, share);
                block[y] = sum * scale;
            }

            carry[group] = sum;
            Transposer.Turn(block, rows[(group * Count)..]);
        }
    }

    /// <summary>
    /// The memory of one solve. Between the sweeps a band's spectrum waits in the rows that its result will take, which
    /// spares a pass over memory. The outermost band, whose rows may lie beyond the frame, and what does not fit wait
    /// aside.
    /// </summary>
    public sealed class Room(Plane scene, int bands, int groups)
    {
        private const int BlockFloats = 2 * Count * Count;

        private readonly int fitting = scene.Groups / 2;
        private readonly Plane outermost = Plane.Unset(groups * BlockFloats, 1),
            rest = Plane.Unset(Math.Max(1, groups - (scene.Groups / 2 * 2)) * BlockFloats, bands);

        private readonly AlignedBuffer<ComplexLanes> carry = new(groups);
        private int turns;

        public Plane Scene => scene;

        public int Bands => bands;

        /// <summary>What the recursion has gathered so far.</summary>
        public Span<ComplexLanes> Carry => carry.Span;

        public void BeginTurns() => turns = 0;

        public Turn TurnOf(int place) => new(this, place);

        public Span<ComplexLanes> Block(int band, int group)
        {
            int middle = scene.Height / 2,
                distance = (bands - band) * Count;
            Span<float> from =
                band == 0 ? outermost.Row(0)[(group * BlockFloats)..]
                : group < fitting ? scene.Floats[(((middle - distance) * scene.Stride) + (group * BlockFloats))..]
                : group < 2 * fitting
                    ? scene.Floats[(((middle + distance - Count) * scene.Stride) + ((group - fitting) * BlockFloats))..]
                : rest.Row(band)[((group - (2 * fitting)) * BlockFloats)..];
            return MemoryMarshal.Cast<float, ComplexLanes>(from[..BlockFloats]);
        }

        /// <summary>
        /// One band's place in the queue for the recursion. If it fails before its turn, none waits any more.
        /// </summary>
        public readonly ref struct Turn(Room room, int place)
        {
            public void Await()
            {
                for (var spinner = default(SpinWait); Volatile.Read(ref room.turns) < place; )
                {
                    spinner.SpinOnce(sleep1Threshold: -1);
                }
            }

            public void Dispose()
            {
                if (Interlocked.CompareExchange(ref room.turns, place + 1, place) != place)
                {
                    Volatile.Write(ref room.turns, int.MaxValue);
                }
            }
        }
    }
}
