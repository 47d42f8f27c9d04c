//! Offers, choices and declines do not allocate once there is room, and a lack of room is an error.

#![allow(unsafe_code, reason = "a counting allocator cannot be written without it")]

#[path = "common/draws.rs"]
mod draws;
#[path = "allocation/failure.rs"]
mod failure;
#[path = "allocation/pages.rs"]
mod pages;
#[path = "allocation/scripts.rs"]
mod scripts;

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use draws::Draws;
use requite::{Agent, Arrival, Capacity, Config, Engine, Expiry, Limit, Offer, Options, Scale};

/// Whether an allocation can be refused. The rest have a fixed size: small ones, up to an index's
/// 2 KiB list of shards, and the few KiB around an engine's lock, which alone are aligned so far.
fn is_large(layout: Layout) -> bool {
    layout.size() > 2100 && (layout.align() < 128 || layout.size() > 8192)
}

thread_local! {
    static ALLOCATIONS: Cell<u64> = const { Cell::new(0) };
    static LARGE_ALLOCATIONS: Cell<u64> = const { Cell::new(0) };
    /// The number of the large allocation to refuse.
    static REFUSED: Cell<Option<u64>> = const { Cell::new(None) };
}

struct Counting;

// SAFETY: every call is refused, or goes to the system's allocator. The default `realloc` calls `alloc`.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        if is_large(layout) {
            let number = LARGE_ALLOCATIONS.replace(LARGE_ALLOCATIONS.get() + 1);
            if REFUSED.get() == Some(number) {
                return std::ptr::null_mut();
            }
        }
        // SAFETY: the caller's promise.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

const CUSTOMERS: usize = 2_000;
const SUPPLIERS: usize = 300;
const CANDIDATES: usize = 400;
const IN_FLIGHT: usize = 50;
const EVENT_BYTES: usize = 1 << 21;

struct Service {
    engine: Engine,
    draws: Draws,
    offers: Vec<Offer>,
    rounds: u64,
}

impl Service {
    fn new() -> Self {
        let (mut config, mut options) = (Config::default(), Options::default());
        config.customers.limit = Limit::at_most(20).unwrap();
        (options.keep_events, options.keep_released) = (true, true);
        let engine = Engine::with_options(&config, &options).unwrap();
        let offers = (0..IN_FLIGHT).map(|_| Offer::with_capacity(CUSTOMERS)).collect();
        Self { engine, draws: Draws::new(1), offers, rounds: 0 }
    }

    /// Serves a whole market of new agents, with small and large ids, repeated candidates and two
    /// scales; then lets all expire. Returns the allocations of its offers, choices and declines.
    fn round(&mut self) -> u64 {
        let Self { engine, draws, offers, rounds } = self;
        *rounds += 1;
        let id = |index: usize| {
            if index.is_multiple_of(2) { index as u64 } else { *rounds << 40 | index as u64 }
        };
        let answer = |offer: &Offer, draws: &mut Draws| match offer.shown() {
            shown if shown.is_empty() || draws.one_in(4) => engine.decline(offer.ticket()).unwrap(),
            shown => drop(engine.choose(offer.ticket(), draws.one_of(shown)).unwrap()),
        };
        let before = ALLOCATIONS.get();
        for customer in 0..CUSTOMERS + IN_FLIGHT {
            let offer = &mut offers[customer % IN_FLIGHT];
            if customer >= IN_FLIGHT {
                answer(offer, draws);
            }
            if customer < CUSTOMERS {
                let ids: [u64; CANDIDATES] = std::array::from_fn(|_| id(draws.below(SUPPLIERS)));
                let weights = [(); 2].map(|()| [(); CANDIDATES].map(|()| draws.uniform()));
                let count = draws.below(CANDIDATES + 1);
                let arrival = Arrival::new(Agent::customer(id(customer)))
                    .candidates(&ids[..count], &weights[0][..count], &weights[1][..count])
                    .scale(draws.one_of(&[Scale::Weights, Scale::Logits]));
                for _ in 0..1 + draws.below(2) {
                    engine.offer(&arrival, offer).unwrap();
                }
            }
        }
        for supplier in 0..SUPPLIERS {
            engine.offer(&Arrival::new(Agent::supplier(id(supplier))), &mut offers[0]).unwrap();
            answer(&offers[0], draws);
        }
        let allocations = ALLOCATIONS.get() - before;

        let mut expiry = Expiry::default();
        expiry.agents_before = *rounds;
        engine.set_time(*rounds).unwrap();
        assert_eq!(engine.expire(&expiry).unwrap().agents, (CUSTOMERS + SUPPLIERS) as u64);
        engine.take_events(&mut Vec::new()).unwrap();
        engine.take_released(&mut Vec::new()).unwrap();
        allocations
    }
}

#[test]
fn nothing_is_allocated_once_buffers_have_grown() {
    let mut service = Service::new();
    assert!(service.round() > 0);
    for _ in 0..5 {
        service.round();
    }
    assert_eq!([(); 4].map(|()| service.round()), [0; 4]);
}

#[test]
fn nothing_is_allocated_after_reserving() {
    let mut service = Service::new();
    let mut capacity = Capacity::default();
    (capacity.customers, capacity.suppliers, capacity.requests) = (CUSTOMERS, SUPPLIERS, CUSTOMERS);
    (capacity.open_offers, capacity.offer_length) = (IN_FLIGHT, 100);
    (capacity.candidates, capacity.event_bytes) = (CANDIDATES, EVENT_BYTES);
    service.engine.reserve(&capacity).unwrap();
    assert_eq!([(); 4].map(|()| service.round()), [0; 4]);
}
