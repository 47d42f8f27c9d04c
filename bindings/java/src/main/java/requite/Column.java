package requite;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.nio.IntBuffer;
import java.nio.LongBuffer;

/**
 * A list that Java and C both read in place. The garbage collector frees it, so whoever passes its
 * address must keep it reachable until the call returns.
 */
final class Column {
    final long address;
    final LongBuffer longs;
    final FloatBuffer floats;
    final IntBuffer ints;

    Column(int length, int bytesEach) {
        NativeLibrary.require();
        ByteBuffer bytes = ByteBuffer.allocateDirect(Math.multiplyExact(length, bytesEach));
        bytes.order(ByteOrder.nativeOrder());
        address = LibraryCalls.address(bytes);
        longs = bytes.asLongBuffer();
        floats = bytes.asFloatBuffer();
        ints = bytes.asIntBuffer();
    }
}
