package requite;

/**
 * Room for an engine to set aside. Each is a total, not an increase. Start from {@link #NONE}.
 *
 * @param customers customers that the engine knows at once
 * @param suppliers suppliers that the engine knows at once
 * @param openOffers offers that are open at once
 * @param offerLength entries in one offer
 * @param requests requests that wait at once; also released requests that wait to be taken
 * @param candidates candidates in one call
 * @param threads threads that make offers at once; 0 means 1
 * @param eventBytes bytes of events that wait to be taken
 * @param matches matches that are held at once, in an ongoing market
 */
public record Capacity(long customers, long suppliers, long openOffers, long offerLength, long requests,
        long candidates, long threads, long eventBytes, long matches) {
    /** No room. */
    public static final Capacity NONE = new Capacity(0, 0, 0, 0, 0, 0, 0, 0);

    /** Refuses a negative count. */
    public Capacity {
        Checks.notNegative("customers", customers);
        Checks.notNegative("suppliers", suppliers);
        Checks.notNegative("openOffers", openOffers);
        Checks.notNegative("offerLength", offerLength);
        Checks.notNegative("requests", requests);
        Checks.notNegative("candidates", candidates);
        Checks.notNegative("threads", threads);
        Checks.notNegative("eventBytes", eventBytes);
        Checks.notNegative("matches", matches);
    }

    /** Makes room for no held matches. */
    public Capacity(long customers, long suppliers, long openOffers, long offerLength, long requests,
            long candidates, long threads, long eventBytes) {
        this(customers, suppliers, openOffers, offerLength, requests, candidates, threads, eventBytes, 0);
    }

    /** {@return a copy with this {@link #customers()}} */
    public Capacity withCustomers(long customers) {
        return new Capacity(
                customers, suppliers, openOffers, offerLength, requests, candidates, threads, eventBytes, matches);
    }

    /** {@return a copy with this {@link #suppliers()}} */
    public Capacity withSuppliers(long suppliers) {
        return new Capacity(
                customers, suppliers, openOffers, offerLength, requests, candidates, threads, eventBytes, matches);
    }

    /** {@return a copy with this {@link #openOffers()}} */
    public Capacity withOpenOffers(long openOffers) {
        return new Capacity(
                customers, suppliers, openOffers, offerLength, requests, candidates, threads, eventBytes, matches);
    }

    /** {@return a copy with this {@link #offerLength()}} */
    public Capacity withOfferLength(long offerLength) {
        return new Capacity(
                customers, suppliers, openOffers, offerLength, requests, candidates, threads, eventBytes, matches);
    }

    /** {@return a copy with this {@link #requests()}} */
    public Capacity withRequests(long requests) {
        return new Capacity(
                customers, suppliers, openOffers, offerLength, requests, candidates, threads, eventBytes, matches);
    }

    /** {@return a copy with this {@link #candidates()}} */
    public Capacity withCandidates(long candidates) {
        return new Capacity(
                customers, suppliers, openOffers, offerLength, requests, candidates, threads, eventBytes, matches);
    }

    /** {@return a copy with this {@link #threads()}} */
    public Capacity withThreads(long threads) {
        return new Capacity(
                customers, suppliers, openOffers, offerLength, requests, candidates, threads, eventBytes, matches);
    }

    /** {@return a copy with this {@link #eventBytes()}} */
    public Capacity withEventBytes(long eventBytes) {
        return new Capacity(
                customers, suppliers, openOffers, offerLength, requests, candidates, threads, eventBytes, matches);
    }

    /** {@return a copy with this {@link #matches()}} */
    public Capacity withMatches(long matches) {
        return new Capacity(
                customers, suppliers, openOffers, offerLength, requests, candidates, threads, eventBytes, matches);
    }

    C.Capacity toC() {
        return new C.Capacity()
                .setCustomers(customers)
                .setSuppliers(suppliers)
                .setOpenOffers(openOffers)
                .setOfferLength(offerLength)
                .setRequests(requests)
                .setCandidates(candidates)
                .setThreads(threads)
                .setEventBytes(eventBytes)
                .setMatches(matches);
    }
}
