package requite;

import java.util.Optional;
import java.util.OptionalLong;

/** Reads, in order, the fields of a C struct that the glue has packed into longs. */
final class Fields {
    private final long[] values;
    private int next;

    Fields(long[] values) {
        this.values = values;
    }

    static long bits(double real) {
        return Double.doubleToRawLongBits(real);
    }

    long whole() {
        return values[next++];
    }

    /** C's limits are unsigned, but no list is long enough to tell the larger ones apart. */
    int count() {
        return (int) Math.min(whole(), Integer.MAX_VALUE);
    }

    boolean flag() {
        return whole() != 0;
    }

    double real() {
        return Double.longBitsToDouble(whole());
    }

    float weight() {
        return (float) real();
    }

    Side side() {
        return Side.of(count());
    }

    Optional<Side> first() {
        int code = count();
        return code == MarketCalls.NO_SIDE ? Optional.empty() : Optional.of(Side.of(code));
    }

    /** Null if there is none. */
    String name() {
        return LibraryCalls.text(whole());
    }

    /** A flag, then the value that it vouches for. */
    OptionalLong optional() {
        boolean present = flag();
        long value = whole();
        return present ? OptionalLong.of(value) : OptionalLong.empty();
    }
}
