package requite;

/** The order in which the first side arrives. */
public enum Order {
    /** A fresh random order in each run. */
    RANDOM,
    /** By rising id. */
    BY_ID
}
