package requite;

import java.util.Arrays;
import java.util.Objects;

/**
 * The best set for a {@link Problem}, with the largest weight times reward first. Like an {@link
 * Offer}, it can be filled again and again.
 */
public final class Assortment {
    private int[] positions = {};
    private int size;
    private double value;

    /** Makes an assortment for an oracle to fill. */
    public Assortment() {}

    /** {@return the expected reward} */
    public double value() {
        return value;
    }

    /** {@return how many entries the set has} */
    public int size() {
        return size;
    }

    /** {@return where an entry stands in the problem's arrays} */
    public int position(int index) {
        return positions[Objects.checkIndex(index, size)];
    }

    /** {@return a copy of each entry's {@link #position}} */
    public int[] positions() {
        return Arrays.copyOf(positions, size);
    }

    @Override
    public String toString() {
        return "Assortment[positions=" + Arrays.toString(positions()) + ", value=" + value + "]";
    }

    void read(Column found, int count, double value) {
        if (positions.length < count) {
            positions = new int[Workspace.roundedUp(count)];
        }
        found.ints.get(0, positions, 0, count);
        this.size = count;
        this.value = value;
    }
}
