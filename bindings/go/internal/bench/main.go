// Bench times Engine.Offer beside the C call that it wraps, on twin engines with the same input.
package main

/*
#cgo pkg-config: requite
#include <requite.h>

// Serves `calls` new customers, with the inputs in turn. Each list holds all inputs, end to end.
static bool offer_from_c(requite_engine *engine, uint64_t customer, size_t calls, size_t inputs,
		size_t count, const uint64_t *candidates, const float *weights, const float *weights_back,
		uint64_t *tickets) {
	uint64_t shown[16];
	float probabilities[16], rewards[16], shown_weights_back[16];
	requite_error error;
	requite_offer offer = {.struct_size = sizeof offer, .capacity = 16, .shown = shown,
		.probabilities = probabilities, .rewards = rewards, .weights_back = shown_weights_back};
	for (size_t call = 0; call < calls; call++) {
		size_t start = call % inputs * count;
		requite_arrival arrival = {.struct_size = sizeof arrival, .agent = customer + call,
			.count = count, .candidates = candidates + start, .weights = weights + start,
			.weights_back = weights_back + start};
		if (requite_engine_offer(engine, &arrival, &offer, &error) != REQUITE_OK) return false;
		tickets[call] = offer.ticket;
	}
	return true;
}
*/
import "C"

import (
	"bytes"
	"fmt"
	"log"
	"runtime"
	"slices"
	"time"
	"unsafe"

	"requite"
	"requite/internal/crowded"
)

const suppliers, inputs, callsInRound, rounds, target = 100_000, 16, 100, 1001, 1.2

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func require(holds bool, complaint string) {
	if !holds {
		log.Fatal(complaint)
	}
}

func main() {
	fmt.Printf("One offer, in ns: the median of %d rounds of %d calls, in turns (%v)\n",
		rounds, callsInRound, requite.BestCPUPath())
	for _, count := range []int{100, 1000} {
		fromC, fromGo, allocations := race(count)
		fmt.Printf("  %5d candidates: C %6.0f, Go %6.0f, Go / C %.2f, %.2f allocations a call",
			count, fromC, fromGo, fromGo/fromC, allocations)
		if count == 1000 {
			met := fromGo <= target*fromC && allocations < 0.005
			fmt.Printf("  (at most %v, and none: %s)", target, map[bool]string{true: "met", false: "MISSED"}[met])
		}
		fmt.Println()
	}
}

// twins gives two engines in which every other supplier has a request.
func twins() (*requite.Engine, *C.requite_engine) {
	loaded, err := requite.New(crowded.Rules, nil)
	check(err)
	defer loaded.Close()
	for id := uint64(0); id < suppliers; id += 2 {
		_, err := loaded.Request(requite.Customer(id), id, 0.5)
		check(err)
	}
	snapshot, err := loaded.Snapshot()
	check(err)
	engine, err := requite.Restore(snapshot, nil)
	check(err)
	var twin *C.requite_engine
	status := C.requite_engine_restore((*C.uint8_t)(&snapshot[0]), C.size_t(len(snapshot)), nil, &twin, nil)
	require(status == C.REQUITE_OK, "the twin was not restored")
	return engine, twin
}

func race(count int) (fromC, fromGo, allocations float64) {
	engine, twin := twins()
	defer engine.Close()
	defer C.requite_engine_free(twin)
	var candidates []uint64
	var weights, back []float32
	for _, arrival := range crowded.Scattered(inputs, count, suppliers) {
		candidates = append(candidates, arrival.Candidates...)
		weights, back = append(weights, arrival.Weights...), append(back, arrival.WeightsBack...)
	}

	var offer requite.Offer
	tickets := make([]requite.Ticket, callsInRound)
	timesC, timesGo := make([]time.Duration, rounds), make([]time.Duration, rounds)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for round := range rounds {
		first := uint64(suppliers + round*callsInRound)
		start := time.Now()
		served := C.offer_from_c(twin, C.uint64_t(first), callsInRound, inputs, C.size_t(count),
			(*C.uint64_t)(&candidates[0]), (*C.float)(&weights[0]), (*C.float)(&back[0]), (*C.uint64_t)(&tickets[0]))
		timesC[round] = time.Since(start)
		for _, ticket := range tickets {
			require(bool(served) && C.requite_engine_decline(twin, C.uint64_t(ticket), nil) == C.REQUITE_OK, "C failed")
		}

		start = time.Now()
		for call := range callsInRound {
			from := call % inputs * count
			check(engine.Offer(requite.Arrival{
				Agent:      requite.Customer(first + uint64(call)),
				Candidates: candidates[from : from+count], Weights: weights[from : from+count], WeightsBack: back[from : from+count],
			}, &offer))
			tickets[call] = offer.Ticket
		}
		timesGo[round] = time.Since(start)
		for _, ticket := range tickets {
			check(engine.Decline(ticket))
		}
	}
	runtime.ReadMemStats(&after)
	requireSameState(engine, twin)
	return perCall(timesC), perCall(timesGo), float64(after.Mallocs-before.Mallocs) / (rounds * callsInRound)
}

// A race means nothing unless both did the same work.
func requireSameState(engine *requite.Engine, twin *C.requite_engine) {
	snapshot, err := engine.Snapshot()
	check(err)
	twins := make([]byte, len(snapshot))
	var length C.size_t
	C.requite_engine_snapshot(twin, (*C.uint8_t)(unsafe.SliceData(twins)), C.size_t(len(twins)), &length, nil)
	require(bytes.Equal(snapshot, twins), "the engines ended in different states")
}

func perCall(times []time.Duration) float64 {
	slices.Sort(times)
	return float64(times[len(times)/2]) / callsInRound
}
