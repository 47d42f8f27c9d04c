package requite_test

import (
	"reflect"
	"slices"
	"testing"

	"requite"
	"requite/internal/crowded"
)

var jobBoard = requite.Config{
	Ongoing: true, Learn: true, CustomerLimit: 10, CustomerOutside: 1, SupplierOutside: 1,
	CustomerSeats: requite.Unlimited, SupplierSeats: 3, CustomerPicks: requite.PicksEach,
}

func TestAPagesListsHaveOneEntryEachOrNone(t *testing.T) {
	engine, offer := newEngine(t, crowded.Rules), new(requite.Offer)
	for _, spoil := range []func(*requite.Arrival){
		func(a *requite.Arrival) { a.Values = []float32{1} },
		func(a *requite.Arrival) { a.Loads = make([]float32, 6) },
		func(a *requite.Arrival) { a.Groups = []uint64{1} },
		func(a *requite.Arrival) { a.PinnedPlaces = []uint32{1} },
	} {
		arrival := crowded.Arrivals(1, 5, 1)[0]
		spoil(&arrival)
		want(t, engine.Offer(arrival, offer), requite.ErrInvalidArgument)
		want(t, second(engine.Explain(arrival, 0)), requite.ErrInvalidArgument)
	}
	// An empty list with room behind it is no list.
	arrival := crowded.Arrivals(1, 5, 1)[0]
	arrival.Values = []float32{-1, -1, -1, -1, -1}[:0]
	want(t, engine.Preview(arrival, offer), nil)

	want(t, engine.Shadow(arrival, nil, offer, nil), requite.ErrNullPointer)
	want(t, engine.Shadow(arrival, nil, offer, offer), requite.ErrInvalidArgument)
	want(t, second(engine.Agents(requite.Customers, 0, -1)), requite.ErrInvalidArgument)
	offer.Ticket, offer.Logits = 5, []float32{1}
	want(t, engine.RecordOffer(arrival.Agent, offer), requite.ErrInvalidArgument)
}

func TestListsOfAnOngoingMarketGrowToAnySize(t *testing.T) {
	engine, seeker := newEngine(t, jobBoard), requite.Customer(0)
	attention := make([]float32, 100)
	for job := range uint64(100) {
		must(engine.Request(seeker, job, 1))
		attention[job] = 1 / float32(job+1)
	}
	for job := range uint64(60) {
		must(engine.Accept(requite.Supplier(job), seeker.ID))
	}
	requests, matches := must(engine.Requests(seeker)), must(engine.Matches(seeker))
	if len(requests) != 40 || requests[39].ID != 99 || len(matches) != 60 || matches[59].ID != 59 {
		t.Errorf("requests %v, matches %v", requests, matches)
	}
	if jobs := must(engine.Agents(requite.Suppliers, 10, 1<<40)); len(jobs) != 90 || jobs[0] != 10 {
		t.Errorf("jobs %v", jobs)
	}
	want(t, engine.SetAttention(requite.Customers, attention), nil)
	if read := must(engine.Attention(requite.Customers)); !slices.Equal(read, attention) {
		t.Errorf("attention %v", read)
	}
	if config := must(engine.Config()); config != jobBoard {
		t.Errorf("config %+v", config)
	}
}

func TestShadowGivesWhatEvaluateAndPreviewDo(t *testing.T) {
	config := jobBoard
	config.CustomerLimit = 0
	engine, arrival := newEngine(t, config), crowded.Arrivals(1, 100, 1)[0]
	var recorded, best, evaluated, preview requite.Offer
	want(t, engine.Preview(arrival, &preview), nil)
	want(t, engine.Evaluate(arrival, arrival.Candidates[:30], &evaluated), nil)
	want(t, engine.Shadow(arrival, arrival.Candidates[:30], &recorded, &best), nil)
	evaluated.Ticket = recorded.Ticket
	if len(best.Logits) != 200 || !reflect.DeepEqual(best, preview) || !reflect.DeepEqual(recorded, evaluated) {
		t.Errorf("best %+v, recorded %+v", best, recorded)
	}
	if offers := must(engine.Counters()).Offers; offers != 1 {
		t.Errorf("%d offers", offers)
	}
}

func TestPagesAndAnswersNeedNoAllocation(t *testing.T) {
	engine, arrival := must(requite.New(jobBoard, nil)), crowded.Arrivals(1, 100, 1)[0]
	defer engine.Close()
	arrival.Values, arrival.Loads, arrival.Groups = arrival.Weights, arrival.Weights, arrival.Candidates
	arrival.Pinned, arrival.PinnedPlaces, arrival.Excluded = []uint64{3, 4}, []uint32{1, 2}, []uint64{5}
	var offer, best requite.Offer
	allocations := testing.AllocsPerRun(20, func() {
		must(0, engine.Shadow(arrival, arrival.Pinned, &offer, &best))
		must(0, engine.Offer(arrival, &offer))
		must(engine.Choose(offer.Ticket, 3))
		must(engine.Choose(offer.Ticket, 4))
		must(engine.Accept(requite.Supplier(3), 0))
		must(engine.Reject(requite.Supplier(4), 0))
		must(engine.Unmatch(arrival.Agent, 3))
	})
	if matches := must(engine.Totals()).Matches; allocations != 0 || matches != 21 {
		t.Errorf("%v allocations a round, %d matches", allocations, matches)
	}
}
