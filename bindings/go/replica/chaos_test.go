package replica

import (
	"bytes"
	"math/rand/v2"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"requite"
	"requite/internal/crowded"
	"requite/internal/redistest"
)

// A fleet is replicas behind a load balancer that picks one at random for each call.
type fleet struct {
	children [4]atomic.Pointer[child]
	retries  atomic.Int64
}

func (f *fleet) any() *child { return f.children[rand.N(len(f.children))].Load() }

// serve gives an agent her turn as a careful client would, and returns the acknowledged outcome.
func (f *fleet) serve(t *testing.T, arrival requite.Arrival) requite.Outcome {
	var choice order
	var issuer *child
	for deadline := time.Now().Add(patience); time.Now().Before(deadline) && !t.Failed(); {
		var a answer
		if choice.Ticket == 0 {
			issuer = f.any()
			if a = issuer.ask(order{Arrival: &arrival}); a.Failure == "" {
				if choice = (order{Ticket: a.Offer.Ticket}); len(a.Offer.Shown) > 0 {
					choice.Chosen = &a.Offer.Shown[rand.N(len(a.Offer.Shown))]
				}
				continue
			}
		} else if a = f.any().ask(choice); a.Failure == "" {
			// A client whose acknowledgement got lost sends the choice again.
			again := f.any().ask(choice)
			if again.Failure != "retry" && (again.Failure != "" || again.Outcome != a.Outcome) {
				t.Errorf("%v got %v, and then %+v", arrival.Agent, a.Outcome, again)
			}
			return a.Outcome
		}
		f.retries.Add(1)
		switch lost := a.Failure == "pending" || strings.Contains(a.Failure, "is unknown"); {
		case lost && issuer.dead.Load():
			choice = order{}
		case a.Failure != "retry" && a.Failure != "pending":
			t.Errorf("%v: %s", arrival.Agent, a.Failure)
		}
	}
	t.Errorf("%v was never served", arrival.Agent)
	return requite.Outcome{}
}

// settled waits until all hold the same bytes, and gives an engine with that state.
func (f *fleet) settled(t *testing.T, stream *Replica) (engine *requite.Engine) {
	eventually(t, "the replicas agree", func() bool {
		agree(t, stream)
		envelope := envelopeOf(stream.state.Load())
		for i := range f.children {
			if !bytes.Equal(f.children[i].Load().ask(order{}).Envelope, envelope) {
				return false
			}
		}
		engine = must(restore(envelope, requite.CPUBest)).engine
		return true
	})
	t.Cleanup(func() { engine.Close() })
	return engine
}

func TestNoAcknowledgedChoiceIsLostOrCountedTwice(t *testing.T) {
	t.Parallel()
	const guests, hosts, clients, faultEvery = 400, 150, 8, 40
	server := redistest.ForTest(t, redistest.Durable...)
	link := newProxy(t, server.Addr)
	link.cutReplies(func([]byte) bool { return rand.N(40) == 0 })
	var f fleet
	for i := range f.children {
		f.children[i].Store(startChild(link.addr))
		t.Cleanup(func() { f.children[i].Load().kill() })
	}

	// Faults follow the work and not the clock, so that a slow machine sees as many.
	faults := 0
	serveAll := func(arrivals []requite.Arrival) []requite.Outcome {
		outcomes, due := make([]requite.Outcome, len(arrivals)), make(chan struct{})
		go func() {
			defer close(due)
			together(clients, func(client int) {
				for i := client; i < len(arrivals); i += clients {
					if outcomes[i] = f.serve(t, arrivals[i]); i%faultEvery == faultEvery/2 {
						due <- struct{}{}
					}
				}
			})
		}()
		for range due {
			if faults++; faults%3 != 0 {
				f.children[faults%len(f.children)].Swap(startChild(link.addr)).kill()
			} else if err := server.Restart(); err != nil {
				t.Error(err)
			}
		}
		return outcomes
	}

	requests := serveAll(crowded.Arrivals(guests, hosts, 1))
	engine := f.settled(t, open(t, server.Addr, Options{}))
	for _, outcome := range requests {
		if info := must(engine.Agent(outcome.Agent)); !info.HasRequested || info.Partner != outcome.Chosen {
			t.Fatalf("%+v was acknowledged, and she is %+v", outcome, info)
		}
	}
	if waiting := must(engine.Totals()).Requests; waiting != guests {
		t.Fatalf("%d requests wait", waiting)
	}

	var inboxes []requite.Arrival
	for host := range uint64(hosts) {
		inboxes = append(inboxes, requite.Arrival{Agent: requite.Supplier(host)})
	}
	answers := serveAll(inboxes)
	engine = f.settled(t, open(t, server.Addr, Options{}))
	matches := wantMatchedOnce(t, engine, answers)
	if matches < hosts/2 || link.cuts.Load() == 0 {
		t.Error("too little happened")
	}
	t.Logf("%d choices and %d matches through %d killed replicas, %d kills of Redis, %d cut replies and %d retries",
		guests+hosts, matches, faults-faults/3, faults/3, link.cuts.Load(), f.retries.Load())
}

// wantMatchedOnce holds the engine to the matches that hosts were told of, and counts them.
func wantMatchedOnce(t *testing.T, engine *requite.Engine, answers []requite.Outcome) int {
	t.Helper()
	matched := map[uint64]bool{}
	for _, outcome := range answers {
		if outcome.Kind != requite.Matched {
			continue
		}
		host, guest := must(engine.Agent(outcome.Agent)), must(engine.Agent(requite.Customer(outcome.Chosen)))
		if matched[outcome.Chosen] || !host.HasMatched || host.Partner != outcome.Chosen ||
			!guest.HasMatched || guest.Partner != outcome.Agent.ID {
			t.Fatalf("%+v was acknowledged; the host is %+v and the guest %+v", outcome, host, guest)
		}
		matched[outcome.Chosen] = true
	}
	if counted := must(engine.Totals()).Matches; counted != uint64(len(matched)) {
		t.Fatalf("%d matches were acknowledged and %d counted", len(matched), counted)
	}
	return len(matched)
}
