namespace Unsmear.Numerics;

/// <summary>Pixel-by-pixel formulas over planes of one size, sixteen pixels a call and on all cores.</summary>
internal static class PlaneMath
{
    public static Plane Map(this Plane a, Func<Lanes, Lanes> formula) => Plane.Unset(a.Width, a.Height).Set(a, formula);

    public static Plane Map(this Plane a, Plane b, Func<Lanes, Lanes, Lanes> formula) =>
        Plane.Unset(a.Width, a.Height).Set(a, b, formula);

    public static Plane Map(this Plane a, Plane b, Plane c, Func<Lanes, Lanes, Lanes, Lanes> formula) =>
        Plane.Unset(a.Width, a.Height).Set(a, b, c, formula);

    public static Plane Set(this Plane target, Plane a, Func<Lanes, Lanes> formula)
    {
        Work.Rows(target, y =>
        {
            Span<Lanes> to = target.Vectors(y),
                first = a.Vectors(y);
            for (int i = 0; i < to.Length; i++)
            {
                to[i] = formula(first[i]);
            }
        });
        return target;
    }

    public static Plane Set(this Plane target, Plane a, Plane b, Func<Lanes, Lanes, Lanes> formula)
    {
        Work.Rows(target, y =>
        {
            Span<Lanes> to = target.Vectors(y),
                first = a.Vectors(y),
                second = b.Vectors(y);
            for (int i = 0; i < to.Length; i++)
            {
                to[i] = formula(first[i], second[i]);
            }
        });
        return target;
    }

    public static Plane Set(this Plane target, Plane a, Plane b, Plane c, Func<Lanes, Lanes, Lanes, Lanes> formula)
    {
        Work.Rows(target, y =>
        {
            Span<Lanes> to = target.Vectors(y),
                first = a.Vectors(y),
                second = b.Vectors(y),
                third = c.Vectors(y);
            for (int i = 0; i < to.Length; i++)
            {
                to[i] = formula(first[i], second[i], third[i]);
            }
        });
        return target;
    }

    /// <summary>Sets each pixel from its x and y.</summary>
    public static Plane Draw(this Plane target, Func<Lanes, Lanes, Lanes> formula)
    {
        Work.Rows(target, y =>
        {
            Span<Lanes> to = target.Vectors(y);
            for (int i = 0; i < to.Length; i++)
            {
                to[i] = formula(Lane.Ramp(i * Lane.Count), Lane.Of(y));
            }
        });
        return target;
    }

    public static Plane Fill(this Plane target, float value)
    {
        Work.Rows(target, y => target.Row(y).Fill(value));
        return target;
    }

    public static double Mean(this Plane a) => a.Mean(static v => v);

    public static double Mean(this Plane a, Func<Lanes, Lanes> formula) => a.Mean(a, (v, _) => formula(v));

    /// <summary>The standard deviation, which is never quite zero so that it may divide.</summary>
    public static double Deviation(this Plane a)
    {
        var mean = Lane.Of((float)a.Mean());
        return Math.Sqrt(a.Mean(v => Lane.Square(v - mean)) + 1e-10);
    }

    /// <summary>The square of the step to the next pixel across, plus that to the next one down.</summary>
    public static Plane GradientEnergy(this Plane a)
    {
        var energy = Plane.Unset(a.Width, a.Height);
        Work.Rows(energy, y =>
        {
            Span<Lanes> to = energy.Vectors(y),
                here = a.Vectors(y),
                right = a.Vectors(y, 1),
                below = a.Vectors(Math.Min(y + 1, a.Height - 1));
            for (int i = 0; i < to.Length; i++)
            {
                to[i] = Lane.Square(right[i] - here[i]) + Lane.Square(below[i] - here[i]);
            }

            energy[a.Width - 1, y] = a.Width > 1 ? energy[a.Width - 2, y] : 0;
        });
        return energy;
    }

    public static double MeanProduct(this Plane a, Plane b) => Work.SumRows(a, y =>
        {
            Span<Lanes> first = a.Vectors(y),
                second = b.Vectors(y);
            Lanes sum = (first[^1] * second[^1]) & a.Inside(first.Length - 1);
            for (int i = 0; i < first.Length - 1; i++)
            {
                sum += first[i] * second[i];
            }

            return Vector512.Sum(sum);
        }) / a.Area;

    /// <summary>The share of the pixels whose value is below a limit.</summary>
    public static double ShareBelow(this Plane a, float limit)
    {
        // A lane that is set counts as minus one.
        Vector512<int> count = Vector512<int>.Zero;
        Lanes inside = a.Inside(a.Groups - 1),
            bound = Lane.Of(limit);
        for (int y = 0; y < a.Height; y++)
        {
            Span<Lanes> row = a.Vectors(y);
            count -= (Vector512.LessThan(row[^1], bound) & inside).AsInt32();
            foreach (Lanes values in row[..^1])
            {
                count -= Vector512.LessThan(values, bound).AsInt32();
            }
        }

        return (double)Vector512.Sum(count) / a.Area;
    }

    public static double Mean(this Plane a, Plane b, Func<Lanes, Lanes, Lanes> formula) => Work.SumRows(a, y =>
        {
            Span<Lanes> first = a.Vectors(y),
                second = b.Vectors(y);
            Lanes sum = formula(first[^1], second[^1]) & a.Inside(first.Length - 1);
            for (int i = 0; i < first.Length - 1; i++)
            {
                sum += formula(first[i], second[i]);
            }

            return Vector512.Sum(sum);
        }) / a.Area;

    /// <summary>The least and the greatest value; both are NaN if any value is not finite.</summary>
    public static (float Least, float Greatest) Range(this Plane a)
    {
        Lanes first = Lane.Of(a[0, 0]),
            least = first,
            greatest = first,
            poison = Lanes.Zero,
            inside = a.Inside(a.Groups - 1);
        for (int y = 0; y < a.Height; y++)
        {
            Span<Lanes> row = a.Vectors(y);
            Lanes last = Lane.Choose(inside, row[^1], first);
            (least, greatest, poison) = (Lane.Min(least, last), Lane.Max(greatest, last), poison | (last * 0));
            foreach (ref readonly Lanes values in row[..^1])
            {
                least = Lane.Min(least, values);
                greatest = Lane.Max(greatest, values);
                poison |= values * 0;
            }
        }

        (float low, float high) = (Vector512.Sum(poison) + least[0], Vector512.Sum(poison) + greatest[0]);
        for (int lane = 1; lane < Lane.Count; lane++)
        {
            (low, high) = (Math.Min(low, least[lane]), Math.Max(high, greatest[lane]));
        }

        return (low, high);
    }
}
