using Unsmear.Blurs;
using Unsmear.Imaging;
using Unsmear.Solvers;

namespace Unsmear.Fusion;

/// <summary>Blurs planes whose borders repeat beyond them.</summary>
internal static class Blurring
{
    /// <summary>The same for stored colours, whose blur may have happened in linear light.</summary>
    public static Plane[] Of(Plane[] colours, IConvolution blur, bool linearLight) =>
        linearLight
            ? Recycling.Only(() =>
                Array.ConvertAll(Of(Array.ConvertAll(colours, colour => colour.Map(Srgb.ToLight)), blur), light =>
                    light.Set(light, Srgb.ToStored)
                )
            )
            : Of(colours, blur);

    public static Plane[] Of(Plane[] planes, IConvolution blur) =>
        Recycling.Only(() =>
        {
            Box frame = planes[0].Bounds,
                canvas = UniformSolver.Canvas(frame, blur);
            (int left, int top) = ((canvas.Width - frame.Width) / 2, (canvas.Height - frame.Height) / 2);
            Spectrum response = blur.Response(canvas.Width, canvas.Height);
            return Array.ConvertAll(planes, plane =>
                Fft.Filter(plane.Window(-left, -top, canvas.Width, canvas.Height), response)
                    .Crop(frame.Moved(left, top))
            );
        });

    /// <summary>From 0 to 1: how sure a blurred plane is at each place, if it is known only where this is 1.</summary>
    public static Plane Whole(Plane known, IConvolution blur) =>
        Recycling.Only(() =>
        {
            Plane rimmed = new Plane(known.Width + 2, known.Height + 2).Paste(known, 1, 1);
            return Of([rimmed], blur)[0]
                .Crop(known.Bounds.Moved(1, 1))
                .Map(share => Lane.Square(Lane.Clamp((share * 5) - Lane.Of(4), 0, 1)));
        });
}
