namespace Unsmear;

/// <summary>The input cannot be used. The message is one plain sentence, fit to show to the user.</summary>
public class UnsmearException : Exception
{
    /// <summary>An error with its cause in plain words.</summary>
    public UnsmearException(string message, Exception? innerException = null)
        : base(message, innerException) { }
}
