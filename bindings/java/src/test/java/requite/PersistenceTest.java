package requite;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Snapshots and events, at sizes that pass the binding's chunks and windows. */
class PersistenceTest {
    private final Engine engine = new Engine(Config.DEFAULT, Fixtures.KEEP_ALL);
    private final Engine follower = new Engine(Config.DEFAULT);

    PersistenceTest() {
        engine.offer(Fixtures.guest(1));
        engine.offer(Fixtures.crowd(2, 3000));
        engine.request(Agent.customer(3), 101, 1);
    }

    @AfterEach
    void close() {
        engine.close();
        follower.close();
    }

    @Test
    void streamsAndArraysCarryTheSameSnapshot() throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        engine.writeSnapshot(out);
        byte[] snapshot = out.toByteArray();
        assertEquals(engine.totals().snapshotBytes(), snapshot.length);
        assertTrue(snapshot.length > 200_000);
        try (Engine streamed = Engine.restore(new ByteArrayInputStream(snapshot), Options.DEFAULT);
                Engine whole = Engine.restore(snapshot, Options.DEFAULT)) {
            assertArrayEquals(snapshot, streamed.snapshot());
            assertArrayEquals(snapshot, whole.snapshot());
        }
    }

    @Test
    void aReaderKeepsItsInstantAndOutlivesItsEngine() throws IOException {
        byte[] before = engine.snapshot();
        byte[] read = new byte[before.length];
        SnapshotReader reader = engine.snapshotReader();
        assertEquals(List.of((long) before.length, 3L), List.of(reader.size(), reader.sequence()));
        read[0] = (byte) reader.read();
        engine.remove(Agent.customer(2));
        engine.close();
        assertThrows(IndexOutOfBoundsException.class, () -> reader.read(read, 1, read.length));
        assertEquals(read.length - 1, reader.read(read, 1, read.length - 1));
        assertArrayEquals(before, read);
        assertEquals(List.of(-1, 0), List.of(reader.read(), reader.read(read, 0, 0)));
        reader.close();
        assertThrows(IllegalStateException.class, reader::read);
    }

    @Test
    void aSnapshotPastTheMemoryLimitIsRefused() {
        Options small = Options.DEFAULT.withMemoryLimit(100_000);
        var refused = assertThrows(RequiteException.class, () -> Engine.restore(engine.snapshot(), small));
        assertEquals(Status.OUT_OF_MEMORY, refused.status());
    }

    @Test
    void readsTheVersionOneFile() throws IOException {
        byte[] frozen = Files.readAllBytes(Fixtures.CHECKOUT.resolve("tests/data/snapshot-v1.bin"));
        try (Engine restored = Engine.restore(frozen, Options.DEFAULT)) {
            assertArrayEquals(frozen, restored.snapshot());
        }
    }

    @Test
    void anEmptySnapshotIsTruncated() {
        var refused = assertThrows(FormatException.class, () -> Engine.restore(new byte[0], Options.DEFAULT));
        assertEquals(Status.TRUNCATED, refused.status());
    }

    @Test
    void aStreamMayFailOrCloseTheEngine() {
        OutputStream full = new OutputStream() {
            @Override
            public void write(int ignored) throws IOException {
                engine.close();
                throw new IOException("the disk is full");
            }
        };
        IOException failure = assertThrows(IOException.class, () -> engine.writeSnapshot(full));
        assertEquals("the disk is full", failure.getMessage());
    }

    @Test
    void aLogReplaysFromAnyKindOfBuffer() {
        byte[] events = engine.takeEvents();
        assertEquals(0, engine.takeEvents().length);
        ByteBuffer direct = ByteBuffer.allocateDirect(events.length + 3).position(3).put(events).position(3);
        boolean fresh = true;
        for (ByteBuffer log : List.of(ByteBuffer.wrap(events).asReadOnlyBuffer(), direct)) {
            for (int sequence = 1; sequence <= 3; sequence++) {
                int start = log.position();
                AppliedEvent applied = follower.applyEvent(log);
                assertEquals(new AppliedEvent(log.position() - start, sequence, fresh), applied);
            }
            assertFalse(log.hasRemaining());
            assertArrayEquals(engine.snapshot(), follower.snapshot());
            fresh = false;
        }
    }

    @Test
    void aCutLogStopsWhereItsLastWholeRecordEnds() {
        ByteBuffer log = ByteBuffer.wrap(engine.takeEvents(), 0, 20_000);
        int end = follower.applyEvent(log).length();
        assertEquals(Status.TRUNCATED, assertThrows(FormatException.class, () -> follower.applyEvent(log)).status());
        assertEquals(end, log.position());
    }

    @Test
    void takingNeedsItsOption() {
        assertThrows(IllegalArgumentException.class, follower::takeEvents);
        assertThrows(IllegalArgumentException.class, follower::takeReleased);
    }
}
