package requite;

/** A set of vector instructions. Every path gives the same list, and one that the CPU lacks is refused. */
public enum CpuPath {
    /** The fastest path that this CPU can run. */
    BEST,
    /** What every CPU of the platform has. */
    PORTABLE,
    /** AVX2. */
    AVX2,
    /** AVX-512. */
    AVX512
}
