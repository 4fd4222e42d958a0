namespace Unsmear;

/// <summary>The kind of an <see cref="UnsmearException"/>, for a program to act on.</summary>
public enum ErrorCode
{
    /// <summary>An option, a blur or a format is out of range, cannot be read, or contradicts another.</summary>
    InvalidArgument = 1,

    /// <summary>What was stated does not fit this picture: a box, a mask, a size or a buffer.</summary>
    Mismatch = 2,

    /// <summary>The picture holds nothing that could be measured or matched as was asked.</summary>
    NothingFound = 3,

    /// <summary>The input is over a limit.</summary>
    TooLarge = 4,

    /// <summary>The file is damaged or cut off.</summary>
    Damaged = 5,

    /// <summary>The file is of a kind that is not read, or the format cannot hold the result.</summary>
    Unsupported = 6,

    /// <summary>A file cannot be reached or written, or would replace another.</summary>
    Storage = 7,

    /// <summary>A program or a library that is needed is missing, or was stopped.</summary>
    Dependency = 8,
}

/// <summary>
/// The input cannot be used. The message is one plain sentence, fit to show to the user, with the names of options in
/// backticks.
/// </summary>
public class UnsmearException : Exception
{
    /// <summary>An error with its cause in plain words. It has the code of an inner one, if there is one.</summary>
    public UnsmearException(string message, Exception? innerException = null)
        : this((innerException as UnsmearException)?.Code ?? ErrorCode.InvalidArgument, message, innerException) { }

    internal UnsmearException(ErrorCode code, string message, Exception? innerException = null)
        : base(message, innerException) => Code = code;

    /// <summary>The kind of error.</summary>
    public ErrorCode Code { get; }
}
