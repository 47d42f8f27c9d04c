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
 */
public record Options(boolean keepEvents, boolean keepReleased, CpuPath cpuPath, int ticketSeries) {
    /** Keeps nothing, on the best CPU path, with series 0. */
    public static final Options DEFAULT = new Options(false, false, CpuPath.BEST, 0);

    /** Refuses a null path and a negative series. */
    public Options {
        Objects.requireNonNull(cpuPath, "cpuPath");
        Checks.notNegative("ticketSeries", ticketSeries);
    }

    /** {@return a copy with this {@link #keepEvents()}} */
    public Options withKeepEvents(boolean keepEvents) {
        return new Options(keepEvents, keepReleased, cpuPath, ticketSeries);
    }

    /** {@return a copy with this {@link #keepReleased()}} */
    public Options withKeepReleased(boolean keepReleased) {
        return new Options(keepEvents, keepReleased, cpuPath, ticketSeries);
    }

    /** {@return a copy with this {@link #cpuPath()}} */
    public Options withCpuPath(CpuPath cpuPath) {
        return new Options(keepEvents, keepReleased, cpuPath, ticketSeries);
    }

    /** {@return a copy with this {@link #ticketSeries()}} */
    public Options withTicketSeries(int ticketSeries) {
        return new Options(keepEvents, keepReleased, cpuPath, ticketSeries);
    }

    C.Options toC() {
        return new C.Options()
                .setFlags(Struct.flag(keepEvents, C.KEEP_EVENTS) | Struct.flag(keepReleased, C.KEEP_RELEASED))
                .setCpuPath(cpuPath.ordinal())
                .setTicketSeries(ticketSeries);
    }
}
