package requite;

import java.util.Objects;

/**
 * How one process runs an engine. Snapshots and events do not hold these. Start from {@link #DEFAULT}.
 *
 * @param keepEvents whether each change is kept for {@link Engine#takeEvents}
 * @param keepReleased whether each released request is kept for {@link Engine#takeReleased}
 * @param cpuPath the vector instructions to use
 * @param ticketSeries the top 16 bits of this engine's tickets, from 0 to 65535; take a new one after a
 *     restart that may have lost events, so that an old ticket cannot name a new offer
 * @param memoryLimit the most native bytes for the engine's state, with the events and released requests
 *     that wait, or 0 for no limit; a change that needs more gives {@link Status#OUT_OF_MEMORY}. The working
 *     memory of offers and snapshots comes on top
 */
public record Options(boolean keepEvents, boolean keepReleased, CpuPath cpuPath, int ticketSeries, long memoryLimit) {
    /** Keeps nothing, on the best CPU path, with series 0 and no memory limit. */
    public static final Options DEFAULT = new Options(false, false, CpuPath.BEST, 0);

    /** Refuses a null path and a negative number. */
    public Options {
        Objects.requireNonNull(cpuPath, "cpuPath");
        Checks.notNegative("ticketSeries", ticketSeries);
        Checks.notNegative("memoryLimit", memoryLimit);
    }

    /** Makes options with no memory limit. */
    public Options(boolean keepEvents, boolean keepReleased, CpuPath cpuPath, int ticketSeries) {
        this(keepEvents, keepReleased, cpuPath, ticketSeries, 0);
    }

    /** {@return a copy with this {@link #keepEvents()}} */
    public Options withKeepEvents(boolean keepEvents) {
        return new Options(keepEvents, keepReleased, cpuPath, ticketSeries, memoryLimit);
    }

    /** {@return a copy with this {@link #keepReleased()}} */
    public Options withKeepReleased(boolean keepReleased) {
        return new Options(keepEvents, keepReleased, cpuPath, ticketSeries, memoryLimit);
    }

    /** {@return a copy with this {@link #cpuPath()}} */
    public Options withCpuPath(CpuPath cpuPath) {
        return new Options(keepEvents, keepReleased, cpuPath, ticketSeries, memoryLimit);
    }

    /** {@return a copy with this {@link #ticketSeries()}} */
    public Options withTicketSeries(int ticketSeries) {
        return new Options(keepEvents, keepReleased, cpuPath, ticketSeries, memoryLimit);
    }

    /** {@return a copy with this {@link #memoryLimit()}} */
    public Options withMemoryLimit(long memoryLimit) {
        return new Options(keepEvents, keepReleased, cpuPath, ticketSeries, memoryLimit);
    }

    C.Options toC() {
        return new C.Options()
                .setFlags(Struct.flag(keepEvents, C.KEEP_EVENTS) | Struct.flag(keepReleased, C.KEEP_RELEASED))
                .setCpuPath(cpuPath.ordinal())
                .setTicketSeries(ticketSeries)
                .setMemoryLimit(memoryLimit);
    }
}
