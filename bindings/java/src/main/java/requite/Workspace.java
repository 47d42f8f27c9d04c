package requite;

import java.lang.ref.Reference;
import java.util.concurrent.atomic.AtomicReferenceArray;

/**
 * The native memory of one call. Copying to and from it in Java is several times as fast as JNI's
 * region copies, and leaves one crossing a call.
 */
final class Workspace {
    final C.Arrival arrival = new C.Arrival(true);
    final C.Problem problem = new C.Problem(true);
    // These two always point to the output's columns.
    final C.Offer offer = new C.Offer(true);
    final C.Assortment assortment = new C.Assortment(true);
    // The lists of a page, and another ranker's list.
    final ListCopy values = new ListCopy();
    final ListCopy loads = new ListCopy();
    final ListCopy groups = new ListCopy();
    final ListCopy pinned = new ListCopy();
    final ListCopy pinnedPlaces = new ListCopy();
    final ListCopy excluded = new ListCopy();
    final ListCopy shown = new ListCopy();
    /** The list that {@link #arrival} points to, which this keeps from the collector. */
    Candidates served;
    private Candidates input = new Candidates(0);
    private Entries output;

    Workspace() {
        use(new Entries(64));
    }

    /** Room for an offer's entries. An oracle's positions go in the place of {@code shown}. */
    record Entries(int capacity, Column shown, Column probabilities, Column rewards, Column weightsBack,
            Column logits) {
        Entries(int capacity) {
            this(capacity, new Column(capacity, Long.BYTES), new Column(capacity, Float.BYTES),
                    new Column(capacity, Float.BYTES), new Column(capacity, Float.BYTES),
                    new Column(capacity, 2 * Float.BYTES));
        }
    }

    /** The first {@code count} of each list, in native memory. The ids may be null. */
    Candidates copy(long[] ids, float[] first, float[] second, int count) {
        if (input.capacity() < count) {
            input = new Candidates(count > Candidates.MAX_CAPACITY ? count : roundedUp(count));
        }
        if (ids != null) {
            input.ids.longs.put(0, ids, 0, count);
        }
        input.weights.floats.put(0, first, 0, count);
        input.weightsBack.floats.put(0, second, 0, count);
        return input.resize(count);
    }

    Entries output(int needed) {
        if (output.capacity < needed) {
            use(new Entries(roundedUp(needed)));
        }
        return output;
    }

    private void use(Entries entries) {
        output = entries;
        offer.setCapacity(entries.capacity)
                .setShown(entries.shown.address)
                .setProbabilities(entries.probabilities.address)
                .setRewards(entries.rewards.address)
                .setWeightsBack(entries.weightsBack.address)
                .setLogits(entries.logits.address);
        assortment.setCapacity(entries.capacity).setPositions(entries.shown.address);
    }

    /** The next power of two, so that lists that creep up in length are seldom allocated again. */
    static int roundedUp(int count) {
        return count <= 1 ? count : Integer.highestOneBit(count - 1) << 1;
    }

    /**
     * As many workspaces as there were ever calls at once. Thread-locals would cost one for each
     * virtual thread, and would outlive their engine and its class loader.
     */
    static final class Pool {
        private static final int SLOTS = 256;

        private final AtomicReferenceArray<Workspace> idle = new AtomicReferenceArray<>(SLOTS);

        Workspace take() {
            int home = home();
            for (int step = 0; step < SLOTS; step++) {
                int slot = (home + step) % SLOTS;
                Workspace found = idle.getPlain(slot) == null ? null : idle.getAndSet(slot, null);
                if (found != null) {
                    return found;
                }
            }
            return new Workspace();
        }

        /** Also keeps the workspace's columns reachable up to here. */
        void giveBack(Workspace workspace) {
            Reference.reachabilityFence(workspace.served);
            workspace.served = null;
            int home = home();
            for (int step = 0; step < SLOTS; step++) {
                if (idle.compareAndSet((home + step) % SLOTS, null, workspace)) {
                    break;
                }
            }
            Reference.reachabilityFence(workspace);
        }

        // Each thread starts at a slot of its own, so it mostly finds the memory that it left.
        private static int home() {
            return System.identityHashCode(Thread.currentThread()) & (SLOTS - 1);
        }
    }
}
