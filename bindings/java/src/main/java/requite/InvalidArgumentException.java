package requite;

import java.util.OptionalInt;

/** An {@link IllegalArgumentException} from the native library, which may tell the entry at fault. */
public final class InvalidArgumentException extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    /** The index in its list, or -1. */
    private final int position;

    InvalidArgumentException(String message, int position) {
        super(message);
        this.position = position;
    }

    /** {@return the index of the entry at fault, if it came in a list} */
    public OptionalInt position() {
        return position < 0 ? OptionalInt.empty() : OptionalInt.of(position);
    }
}
