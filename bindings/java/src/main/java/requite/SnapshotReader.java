package requite;

import java.io.InputStream;
import java.util.Objects;

/**
 * The state of one instant, to read at any pace while its engine goes on changing.
 *
 * <p>Until it has been read to its end or closed, it holds 16 native bytes for each agent, and a copy of each
 * agent who changes before the reading gets there. It may outlive its engine, whose memory it then keeps. Its
 * failures are unchecked, as everywhere in this package. After {@link Status#OUT_OF_MEMORY} the engine is
 * whole, but this snapshot is lost.
 */
public final class SnapshotReader extends InputStream {
    private final Handle handle;
    private final long size;
    private final long sequence;

    SnapshotReader(long engine) {
        long[] sizeAndSequence = new long[2];
        handle = new Handle("snapshot reader", SnapshotCalls.open(engine, sizeAndSequence), SnapshotCalls::free);
        size = sizeAndSequence[0];
        sequence = sizeAndSequence[1];
    }

    /** {@return the size of the whole snapshot, in bytes} */
    public long size() {
        return size;
    }

    /** {@return the number of the latest change that the snapshot holds} */
    public long sequence() {
        return sequence;
    }

    @Override
    public int read() {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
    }

    /** Reads {@code length} bytes, or all that are left. At the end it gives -1. */
    @Override
    public int read(byte[] bytes, int offset, int length) {
        Objects.checkFromIndexSize(offset, length, bytes.length);
        int count = handle.get(reader -> SnapshotCalls.read(reader, bytes, offset, length));
        return count == 0 && length > 0 ? -1 : count;
    }

    /** Frees the reader, whether or not it was read to its end. Closing again does nothing. */
    @Override
    public void close() {
        handle.close();
    }

    byte[] toArray() {
        // The JVM's longest array.
        if (size > Integer.MAX_VALUE - 8) {
            throw new RequiteException(Status.TOO_LARGE, size + " bytes do not fit in an array: use a stream");
        }
        byte[] bytes = new byte[(int) size];
        read(bytes, 0, bytes.length);
        return bytes;
    }
}
