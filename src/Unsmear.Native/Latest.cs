using System.Runtime.CompilerServices;
using System.Text;
using Unsmear.Blurs;
using Unsmear.Text;

namespace Unsmear.Native;

/// <summary>Each thread's latest error and result, as C strings that the collector does not move.</summary>
internal static unsafe class Latest
{
    private const int Fault = 100;

    private static readonly byte[] Nothing = Pinned(""),
        NoMemory = Pinned("There is not enough memory.");

    [ThreadStatic]
    private static byte[]? error,
        details;

    [ThreadStatic]
    private static Estimate? found;

    public static byte* Error => Start(error ?? Nothing);

    public static byte* Details
    {
        get
        {
            try
            {
                return Start(
                    details ??= found is null
                        ? Nothing
                        : Pinned(JsonLine.Of(writer => ResultJson.Write(writer, new PageResult(found))))
                );
            }
            catch (OutOfMemoryException)
            {
                return Start(Nothing);
            }
        }
    }

    // A plan gives the same estimate for frame after frame, whose JSON is then made once.
    public static void Found(Estimate estimate) =>
        (found, details) = (estimate, ReferenceEquals(estimate, found) ? details : null);

    /// <summary>Keeps an error's message, and gives its code.</summary>
    public static int Failed(Exception cause)
    {
        (int code, error) = cause switch
        {
            OutOfMemoryException => ((int)ErrorCode.TooLarge, NoMemory),
            UnsmearException known => ((int)known.Code, Pinned(known.Message)),
            _ => (Fault, Pinned($"Unsmear failed; please report it ({cause.GetType().Name}: {cause.Message})")),
        };
        return code;
    }

    private static byte* Start(byte[] pinned) => (byte*)Unsafe.AsPointer(ref pinned[0]);

    private static byte[] Pinned(string text)
    {
        byte[] bytes = GC.AllocateArray<byte>(Encoding.UTF8.GetByteCount(text) + 1, pinned: true);
        Encoding.UTF8.GetBytes(text, bytes);
        return bytes;
    }
}
