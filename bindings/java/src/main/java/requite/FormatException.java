package requite;

/**
 * A snapshot or event cannot be used: {@link Status#DAMAGED}, {@link Status#TRUNCATED}, {@link
 * Status#NEWER_VERSION} or {@link Status#OUT_OF_ORDER}.
 */
public final class FormatException extends RequiteException {
    private static final long serialVersionUID = 1;

    FormatException(Status status, String message) {
        super(status, message);
    }
}
