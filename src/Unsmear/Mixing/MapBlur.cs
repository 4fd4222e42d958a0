using Unsmear.Blurs;
using Unsmear.Estimation.Maps;
using Unsmear.Solvers;

namespace Unsmear.Mixing;

/// <summary>Says as a blur what the mixer changed by the smear map alone.</summary>
internal static class MapBlur
{
    // Where more of the picture than this changed, the camera moved.
    private const double FieldShare = 0.5;

    private const int MostObjects = 16;

    /// <summary>
    /// The solver's blur, and after its objects one for each patch of changes that they do not cover.
    /// </summary>
    /// <param name="solved">The solver's blur.</param>
    /// <param name="patches">The cells of each patch.</param>
    /// <param name="map">The map.</param>
    /// <param name="area">The part of the picture that it shows.</param>
    /// <param name="picture">The picture.</param>
    public static Blur Beside(Blur solved, List<Box[]> patches, SmearMap map, Box area, Box picture)
    {
        if (solved.Kind is not (BlurKind.None or BlurKind.Objects))
        {
            return solved;
        }

        double changed = patches.Sum(cells => cells.Sum(cell => cell.Area));
        if (solved.Kind == BlurKind.None && area == picture && changed > FieldShare * picture.Area)
        {
            return Field(map, picture);
        }

        IReadOnlyList<MovingObject> things = (solved as ObjectsBlur)?.Objects ?? [];
        Box[] windows =
        [
            .. things.Where(thing => !thing.Smear!.ChangesNothing).Select(thing => ObjectSolver.Window(thing, picture)),
        ];
        return new ObjectsBlur([
            .. things,
            .. patches
                .Where(cells => 2 * cells.Count(cell => windows.Any(box => box.Within(cell).Area > 0)) < cells.Length)
                .OrderByDescending(cells => cells.Length)
                .Take(MostObjects)
                .Select(ObjectOf),
        ]);

        MovingObject ObjectOf(Box[] cells)
        {
            var corners = cells
                .Select(cell => ((cell.X - area.X) / Mixer.Cell, (cell.Y - area.Y) / Mixer.Cell))
                .ToHashSet();
            Smear smear = map.Likeliest(place =>
                corners.Contains(((int)place.X / Mixer.Cell, (int)place.Y / Mixer.Cell)) ? 1 : 1e-4
            ).Smear;
            return new MovingObject(cells.Aggregate((a, b) => a.Joined(b)).Within(picture), smear.ToBlur())
            {
                Subject = Subject.Scene,
            };
        }
    }

    private static FieldBlur Field(SmearMap map, Box picture)
    {
        const int Nodes = 4;
        (Smear usual, double reach) = (map.Likeliest(_ => 1).Smear, Math.Sqrt(picture.Area) / Nodes);
        return SmoothField.Sampled(picture, Nodes, Nodes, (column, row) =>
        {
            Smear node = new Smear(column * picture.Width, row * picture.Height) * (1.0 / (Nodes - 1));
            return map.Likeliest(place => Math.Exp(-Math.Pow((place - node).Length / reach, 2))).Smear.Like(usual);
        });
    }
}
