package requite;

/** A call that the library refused, and that changed nothing. The message names the cause. */
public class RequiteException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** The kind of failure. */
    private final Status status;

    RequiteException(Status status, String message) {
        super(message);
        this.status = status;
    }

    /** {@return the kind of failure} */
    public Status status() {
        return status;
    }
}
