package requite;

import java.util.Objects;

/**
 * Finds best assortments under the multinomial logit, exact to about one part in a million.
 *
 * <p>Any thread may call it, but calls on one oracle take turns. For speed, give each thread its own.
 */
public final class Oracle implements AutoCloseable {
    private final Workspace.Pool workspaces = new Workspace.Pool();
    private final Handle handle;

    /** Makes an oracle on the best CPU path. */
    public Oracle() {
        this(CpuPath.BEST);
    }

    /** Makes an oracle on this path, if the CPU can run it. */
    public Oracle(CpuPath cpuPath) {
        NativeLibrary.require();
        handle = new Handle("oracle", OfferCalls.createOracle(cpuPath.ordinal()), OfferCalls::freeOracle);
    }

    /**
     * Finds the best set.
     *
     * @throws InvalidWeightException for a bad weight or reward
     */
    public Assortment solve(Problem problem) {
        return solve(problem, new Assortment());
    }

    /** As {@link #solve(Problem)}, but fills and returns {@code best}, and does not allocate. */
    public Assortment solve(Problem problem, Assortment best) {
        Objects.requireNonNull(best, "best");
        Workspace workspace = workspaces.take();
        Handle.Lease lease = handle.enter();
        try {
            problem.solve(lease.pointer, workspace, best);
            return best;
        } finally {
            lease.inUse = 0;
            workspaces.giveBack(workspace);
        }
    }

    /** Waits for the calls under way, and frees the oracle. Closing again does nothing. */
    @Override
    public void close() {
        handle.close();
    }
}
