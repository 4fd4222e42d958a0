using System.Runtime.InteropServices;

namespace Unsmear.Files;

/// <summary>Tells one file from another by what the file system knows it as, whatever path leads to it.</summary>
internal static partial class FileIdentity
{
    // Linux's struct statx has this layout on every processor.
    private const int Length = 256,
        InodeAt = 32,
        SizeAt = 40,
        ModifiedAt = 112,
        DeviceAt = 136;
    private const int CurrentFolder = -100;
    private const uint BasicFields = 0x7FF;

    /// <summary>
    /// Texts of which two names of one file share at least one; none if there is no such file, or the system does not
    /// say. A second network mount is another device, but shows the same number, size and time.
    /// </summary>
    public static string[] Of(string path)
    {
        Span<byte> status = stackalloc byte[Length];
        try
        {
            if (
                !OperatingSystem.IsLinux()
                || path.Contains('\0')
                || Statx(CurrentFolder, path, 0, BasicFields, status) != 0
            )
            {
                return [];
            }
        }
        catch (Exception error) when (error is EntryPointNotFoundException or DllNotFoundException)
        {
            return [];
        }

        string inode = Convert.ToHexString(status.Slice(InodeAt, 8));
        return
        [
            inode + Convert.ToHexString(status.Slice(DeviceAt, 8)),
            inode + Convert.ToHexString(status.Slice(SizeAt, 8)) + Convert.ToHexString(status.Slice(ModifiedAt, 12)),
        ];
    }

    [LibraryImport("libc", EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Statx(int folder, string path, int flags, uint fields, Span<byte> status);
}
