package requite;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * The memory of one C struct, zeroed and with its size set. {@link C} has a class for each.
 *
 * <p>A direct one is made once, reused, and passed by its address. Any other is made for one call,
 * and the glue copies its bytes.
 */
abstract class Struct {
    final ByteBuffer memory;
    /** 0 unless it is direct. */
    final long address;

    Struct(int size, boolean direct) {
        memory = (direct ? ByteBuffer.allocateDirect(size) : ByteBuffer.allocate(size)).order(ByteOrder.nativeOrder());
        memory.putLong(0, size);
        if (direct) {
            NativeLibrary.require();
        }
        address = direct ? LibraryCalls.address(memory) : 0;
    }

    final byte[] bytes() {
        return memory.array();
    }

    static int flag(boolean wanted, int flag) {
        return wanted ? flag : 0;
    }

    /** Seats as C has them. {@link #count} is the way back. */
    static int seats(int seats) {
        return seats == Requite.UNLIMITED ? C.UNLIMITED : seats;
    }

    /** An unsigned count, as far as an int holds it. */
    static int count(long unsigned) {
        return unsigned < 0 || unsigned > Integer.MAX_VALUE ? Integer.MAX_VALUE : (int) unsigned;
    }
}
