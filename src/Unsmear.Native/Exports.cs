using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using Unsmear.Blurs;

namespace Unsmear.Native;

/// <summary>
/// The functions of unsmear.h. No exception may leave them, since that would end the caller's process.
/// </summary>
internal static unsafe class Exports
{
    // A plan is a number, so that one which is closed or made up is an error and not a stray pointer.
    private static readonly ConcurrentDictionary<ulong, FramePlan> Plans = new();
    private static ulong opened;

    [UnmanagedCallersOnly(EntryPoint = "unsmear_plan_open")]
    public static int Open(Format* format, byte* options, ulong* plan)
    {
        try
        {
            *Given(plan, "plan") = 0;
            FramePlan made = PlanOf(format, options);
            Plans[*plan = Interlocked.Increment(ref opened)] = made;
            return 0;
        }
        catch (Exception error)
        {
            return Latest.Failed(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "unsmear_plan_close")]
    public static int Close(ulong plan) => Plans.TryRemove(plan, out _) ? 0 : Latest.Failed(NotOpen());

    [UnmanagedCallersOnly(EntryPoint = "unsmear_plan_restore")]
    public static int Restore(
        ulong plan,
        byte* frame,
        nuint frameBytes,
        byte* target,
        nuint targetBytes,
        Result* result
    ) => Run(new Call(plan), frame, frameBytes, target, targetBytes, result);

    [UnmanagedCallersOnly(EntryPoint = "unsmear_plan_restore_smear")]
    public static int RestoreSmear(
        ulong plan,
        byte* frame,
        nuint frameBytes,
        byte* target,
        nuint targetBytes,
        double length,
        double angle,
        Result* result
    ) => Run(new Call(plan, Smear: (length, angle)), frame, frameBytes, target, targetBytes, result);

    [UnmanagedCallersOnly(EntryPoint = "unsmear_plan_restore_blur")]
    public static int RestoreBlur(
        ulong plan,
        byte* frame,
        nuint frameBytes,
        byte* target,
        nuint targetBytes,
        byte* blur,
        Result* result
    ) => Run(new Call(plan, Blur: (nint)blur), frame, frameBytes, target, targetBytes, result);

    [UnmanagedCallersOnly(EntryPoint = "unsmear_restore")]
    public static int RestoreOnce(
        Format* format,
        byte* options,
        byte* frame,
        nuint frameBytes,
        byte* target,
        nuint targetBytes,
        Result* result
    ) => Run(new Call(null, (nint)format, (nint)options), frame, frameBytes, target, targetBytes, result);

    [UnmanagedCallersOnly(EntryPoint = "unsmear_error")]
    public static byte* Error() => Latest.Error;

    [UnmanagedCallersOnly(EntryPoint = "unsmear_details")]
    public static byte* Details() => Latest.Details;

    private static int Run(Call call, byte* frame, nuint frameBytes, byte* target, nuint targetBytes, Result* result)
    {
        try
        {
            FramePlan plan = call.Plan is { } open ? PlanOf(open) : PlanOf((Format*)call.Format, (byte*)call.Options);
            Blur? blur = call.Blur is { } json ? BlurJson.Parse(Text(Given((byte*)json, "blur"))) : null;
            Span<byte> from = Bytes(frame, frameBytes, "frame"),
                to = Bytes(target, targetBytes, "target");
            return Done(
                plan,
                call.Smear is var (length, angle)
                    ? plan.Restore<byte>(from, to, length, angle)
                    : plan.Restore<byte>(from, to, blur),
                result
            );
        }
        catch (Exception error)
        {
            return Latest.Failed(error);
        }
    }

    private static T* Given<T>(T* pointer, string name)
        where T : unmanaged => pointer is null ? throw new UnsmearException($"The {name} is a null pointer.") : pointer;

    private static string Text(byte* text) => Marshal.PtrToStringUTF8((nint)text) ?? "{}";

    private static Span<byte> Bytes(byte* start, nuint count, string name) =>
        new(Given(start, name), (int)Math.Min(count, int.MaxValue));

    private static UnsmearException NotOpen() => new("The plan is closed, or was never opened.");

    private static FramePlan PlanOf(ulong plan) => Plans.TryGetValue(plan, out FramePlan? own) ? own : throw NotOpen();

    private static FramePlan PlanOf(Format* format, byte* options)
    {
        Format own = *Given(format, "format");
        (RestoreOptions restoring, PlanOptions line) = PlanJson.Parse(Text(options));
        return new FramePlan(
            new FrameFormat(own.Width, own.Height, own.Layout, own.Samples) { Stride = own.Stride },
            restoring,
            line
        );
    }

    private static int Done(FramePlan plan, Estimate estimate, Result* result)
    {
        Latest.Found(estimate);
        if (result is not null)
        {
            Smear smear = estimate.Blur.Typical;
            (double length, double angle) = estimate.Blur is LineBlur line
                ? (line.Length, line.Angle)
                : (smear.Length, smear.Angle);
            *result = new Result(estimate.Verdict, plan.RanOutOfTime ? 1 : 0, estimate.Confidence, length, angle);
        }

        return 0;
    }

    // An open plan, or the format and the options for a new one; and the frame's own blur, if it brings one.
    private readonly record struct Call(
        ulong? Plan,
        nint Format = 0,
        nint Options = 0,
        nint? Blur = null,
        (double Length, double Angle)? Smear = null
    );

    [StructLayout(LayoutKind.Sequential)]
    public readonly record struct Format(int Width, int Height, PixelLayout Layout, SampleKind Samples, int Stride);

    [StructLayout(LayoutKind.Sequential)]
    public readonly record struct Result(
        Verdict Verdict,
        int RanOutOfTime,
        double Confidence,
        double Length,
        double Angle
    );
}
