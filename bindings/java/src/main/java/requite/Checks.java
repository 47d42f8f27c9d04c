package requite;

import java.util.Objects;

/** The checks that C cannot make, since it sees neither a sign nor an array's length. */
final class Checks {
    private Checks() {}

    static int notNegative(String name, int value) {
        return (int) notNegative(name, (long) value);
    }

    static long notNegative(String name, long value) {
        if (value < 0) {
            throw new IllegalArgumentException(name + " is " + value + ", and must be at least 0");
        }
        return value;
    }

    static void sameLength(String name, float[] list, String otherName, int length) {
        sameLength(name, Objects.requireNonNull(list, name).length, otherName, length);
    }

    static void sameLength(String name, int length, String otherName, int otherLength) {
        if (length != otherLength) {
            throw new IllegalArgumentException(
                    name + " has " + length + " entries, but " + otherName + " has " + otherLength);
        }
    }

    static void holds(String name, int length, int count) {
        if (notNegative("count", count) > length) {
            throw new IllegalArgumentException("count is " + count + ", but " + name + " has room for " + length);
        }
    }
}
