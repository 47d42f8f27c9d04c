package requite;

import java.util.OptionalInt;

/** A weight, logit, probability or reward is not a number of its kind. */
public final class InvalidWeightException extends RequiteException {
    private static final long serialVersionUID = 1;

    /** The index in its list, or -1. */
    private final int position;

    InvalidWeightException(String message, int position) {
        super(Status.INVALID_WEIGHT, message);
        this.position = position;
    }

    /** {@return the index of the bad number, if it came in a list} */
    public OptionalInt position() {
        return position < 0 ? OptionalInt.empty() : OptionalInt.of(position);
    }
}
