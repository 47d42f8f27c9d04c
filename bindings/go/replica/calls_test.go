package replica

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/redis/go-redis/v9"

	"requite"
	"requite/internal/crowded"
	"requite/internal/redistest"
)

func TestRandomCallsGiveWhatOneEngineGives(t *testing.T) {
	t.Parallel()
	ctx, server, options := t.Context(), redistest.ForTest(t), Options{KeepReleased: true, SnapshotEvery: 2000}
	replicas := []*Replica{open(t, server.Addr, options), open(t, server.Addr, options)}
	twin := must(requite.New(crowded.Rules, &requite.Options{KeepReleased: true}))
	defer twin.Close()
	arrivals, random := crowded.Arrivals(12, 4, 1), rand.New(rand.NewPCG(1, 1))
	offers, released := []requite.Offer{{Shown: []uint64{0}}}, 0

	for step := range uint64(1200) {
		if step%200 == 199 {
			want(t, replicas[0].Close(), nil)
			replicas = []*Replica{replicas[1], open(t, server.Addr, options)}
		}
		r, arrival := replicas[random.IntN(2)], arrivals[random.IntN(len(arrivals))]
		if random.IntN(3) == 0 {
			arrival = requite.Arrival{Agent: requite.Supplier(random.Uint64N(4))}
		}
		agent, old := arrival.Agent, offers[max(0, len(offers)-1-random.IntN(3))]
		weight, limit := random.Float32()-0.1, random.Uint32N(3)
		settings := []requite.Settings{{Limit: &limit}, {Outside: &weight}, {Forecast: &weight}}[random.IntN(3)]
		expiry := requite.Expiry{OffersBefore: step / 2, RequestsBefore: step * 9 / 10, AgentsBefore: step / 3}

		var got, wanted string
		switch random.IntN(18) {
		case 0, 1, 2, 3:
			var offer, twins requite.Offer
			want(t, r.Sync(ctx), nil)
			err := r.Offer(arrival, &offer)
			twinErr := twin.Preview(arrival, &twins)
			twins.Ticket = offer.Ticket
			if got, wanted = fmt.Sprint(offer, err), fmt.Sprint(twins, twinErr); err == nil {
				want(t, cmp.Or(twin.RecordOffer(agent, &offer), r.Sync(ctx)), nil)
				offer.Shown = append(offer.Shown, 99)
				offers = append(offers, offer)
			}
		case 4, 5, 6:
			chosen := old.Shown[random.IntN(len(old.Shown))]
			got, wanted = fmt.Sprint(r.Choose(ctx, old.Ticket, chosen)), fmt.Sprint(twin.Choose(old.Ticket, chosen))
		case 7:
			got, wanted = fmt.Sprint(r.Decline(ctx, old.Ticket)), fmt.Sprint(twin.Decline(old.Ticket))
		case 8:
			got, wanted = fmt.Sprint(r.Request(ctx, agent, step%4, weight)), fmt.Sprint(twin.Request(agent, step%4, weight))
		case 9:
			got, wanted = fmt.Sprint(r.Configure(ctx, agent, settings)), fmt.Sprint(twin.Configure(agent, settings))
		case 10:
			got, wanted = fmt.Sprint(r.Withdraw(ctx, agent)), fmt.Sprint(twin.Withdraw(agent))
		case 11:
			got, wanted = fmt.Sprint(r.Remove(ctx, agent)), fmt.Sprint(twin.Remove(agent))
		case 12, 13, 14:
			got, wanted = fmt.Sprint(r.Reopen(ctx, agent)), fmt.Sprint(twin.Reopen(agent))
		case 15:
			want(t, cmp.Or(r.SetTime(ctx, step), twin.SetTime(step)), nil)
			got, wanted = fmt.Sprint(r.Expire(ctx, expiry)), fmt.Sprint(twin.Expire(expiry))
		case 16:
			forecast := requite.Forecast{Side: agent.Side, IDs: []uint64{1, agent.ID}, Loads: []float32{2, weight}, Damping: 0.5}
			got, wanted = fmt.Sprint(r.ApplyForecast(ctx, forecast, 0.3)), fmt.Sprint(twin.ApplyForecast(forecast, 0.3))
		case 17:
			want(t, r.Sync(ctx), nil)
			taken := must(r.TakeReleased(ctx, nil))
			released += len(taken)
			got, wanted = fmt.Sprint(taken), fmt.Sprint(must(twin.TakeReleased(nil)))
		}
		if got != wanted {
			t.Fatalf("step %d gave %s, want %s", step, got, wanted)
		}
	}
	totals := agree(t, replicas...)
	var written bytes.Buffer
	if must(replicas[0].WriteTo(&written)); !bytes.Equal(written.Bytes(), must(twin.Snapshot())) {
		t.Error("the replicas differ from the engine")
	}
	if totals.Matches == 0 || released == 0 {
		t.Errorf("the calls led to %d matches and %d releases", totals.Matches, released)
	}
}

// A restore lays agents out afresh, so an order that came from the engine's memory would differ.
func TestARestoredReplicaReleasesInTheSameOrder(t *testing.T) {
	t.Parallel()
	ctx, server, options := t.Context(), redistest.ForTest(t), Options{KeepReleased: true}
	const guests = 20
	first := open(t, server.Addr, options)
	for step := range uint64(guests) {
		guest := step * 7 % guests
		must(first.Request(ctx, requite.Customer(guest), guest%3, 1))
	}
	options.Seed = must(first.Snapshot())
	restored := openOn(t, connect(t, server.Addr), "town", options)

	var orders [2][]requite.Released
	for i, r := range []*Replica{first, restored} {
		want(t, r.SetTime(ctx, 2), nil)
		must(r.Expire(ctx, requite.Expiry{RequestsBefore: 1}))
		orders[i] = must(r.TakeReleased(ctx, nil))
	}
	if len(orders[0]) != guests || !slices.Equal(orders[0], orders[1]) {
		t.Errorf("one released %v, and its restored copy %v", orders[0], orders[1])
	}
}

func TestAHostWhoAcceptsOnTwoReplicasMatchesOnce(t *testing.T) {
	t.Parallel()
	ctx, server := t.Context(), redistest.ForTest(t)
	replicas := []*Replica{open(t, server.Addr, Options{}), open(t, server.Addr, Options{})}
	const hosts = 50
	for host := range uint64(hosts) {
		must(replicas[0].Request(ctx, requite.Customer(2*host), host, 1))
		must(replicas[1].Request(ctx, requite.Customer(2*host+1), host, 1))
		want(t, replicas[0].Sync(ctx), nil)
		var offers [2]requite.Offer
		for i, r := range replicas {
			want(t, r.Offer(requite.Arrival{Agent: requite.Supplier(host)}, &offers[i]), nil)
		}
		var outcomes [2]requite.Outcome
		together(2, func(i int) { outcomes[i], _ = replicas[i].Choose(ctx, offers[i].Ticket, 2*host+uint64(i)) })
		if (outcomes[0].Kind == requite.Matched) == (outcomes[1].Kind == requite.Matched) {
			t.Fatalf("host %d got %v", host, outcomes)
		}
	}
	if matches := agree(t, replicas...).Matches; matches != hosts {
		t.Errorf("%d matches", matches)
	}
}

func TestEachReleasedRequestGoesToOneCaller(t *testing.T) {
	t.Parallel()
	ctx, server, options := t.Context(), redistest.ForTest(t, redistest.Durable...), Options{KeepReleased: true}
	cause, first, other := open(t, server.Addr, options), open(t, server.Addr, options), open(t, server.Addr, options)
	const guests = 100
	requestHosts(t, cause, 0, guests)
	var lock sync.Mutex
	var taken []requite.Released
	take := func(r *Replica) {
		some := must(r.TakeReleased(ctx, nil))
		lock.Lock()
		defer lock.Unlock()
		taken = append(taken, some...)
	}
	for host := range uint64(guests) {
		must(cause.Remove(ctx, requite.Supplier(host)))
		if host < guests-10 {
			together(2, func(i int) { take([]*Replica{first, other}[i]) })
		}
	}
	// What a replica released outlives it.
	want(t, cause.Close(), nil)
	// A reload replays each take, and must not hand it out again.
	loseTail := markTail(t, server)
	want(t, first.Sync(ctx), nil)
	agree(t, first, other)
	loseTail()
	eventually(t, "both reload", func() bool { return first.Status().Reloads+other.Status().Reloads == 2 })
	take(first)
	take(other)
	slices.SortFunc(taken, func(a, b requite.Released) int { return cmp.Compare(a.Chosen, b.Chosen) })
	if len(taken) != guests || len(slices.Compact(taken)) != guests {
		t.Errorf("%d were taken of %d", len(taken), guests)
	}
}

func TestOpenRefusesWhatCannotWork(t *testing.T) {
	t.Parallel()
	ctx, server := t.Context(), redistest.ForTest(t)
	client := connect(t, server.Addr)
	r := openOn(t, client, "city", Options{})
	for _, err := range []error{
		second(Open(ctx, client, "", crowded.Rules, nil)),
		second(Open(ctx, client, "a}b", crowded.Rules, nil)),
		second(Open(ctx, client, "city", requite.Config{CustomerLimit: 3}, nil)),
		second(Open(ctx, client, "city", crowded.Rules, &Options{KeepReleased: true})),
		second(Open(ctx, client, "city", crowded.Rules, &Options{BufferBytes: -1})),
		second(Open(ctx, client, "town", requite.Config{}, &Options{Seed: must(r.Snapshot())})),
		second(r.TakeReleased(ctx, nil)),
	} {
		want(t, err, requite.ErrInvalidArgument)
	}
	want(t, second(Open(ctx, nil, "city", crowded.Rules, nil)), requite.ErrNullPointer)
	want(t, second(Open(ctx, client, "town", crowded.Rules, &Options{Seed: []byte{}})), requite.ErrTruncated)
	if must(client.Exists(ctx, "requite:{town}:stream").Result()) != 0 {
		t.Error("a refused Open started a market")
	}
	must(client.Del(ctx, r.store.snapshotKey()).Result())
	want(t, second(Open(ctx, client, "city", crowded.Rules, nil)), requite.ErrDamaged)
	server.Kill()
	want(t, second(Open(ctx, client, "city", crowded.Rules, nil)), ErrUnavailable)
}

func TestASeedStartsOnlyANewMarket(t *testing.T) {
	t.Parallel()
	server, embedded := redistest.ForTest(t), must(requite.New(crowded.Rules, nil))
	defer embedded.Close()
	var offer requite.Offer
	want(t, embedded.Offer(crowded.Arrivals(1, 3, 1)[0], &offer), nil)
	options := Options{Seed: must(embedded.Snapshot())}
	first := open(t, server.Addr, options)
	must(first.Choose(t.Context(), offer.Ticket, offer.Shown[0]))
	if totals := agree(t, first, open(t, server.Addr, options)); totals.Requests != 1 {
		t.Errorf("got %+v", totals)
	}
}

func TestCloseSendsBufferedOffersAndThenRefusesEveryCall(t *testing.T) {
	t.Parallel()
	server := redistest.ForTest(t)
	r := open(t, server.Addr, Options{KeepReleased: true})
	var offered [4]int
	together(len(offered), func(i int) {
		var offer requite.Offer
		for r.Offer(requite.Arrival{Agent: requite.Customer(uint64(offered[i]*len(offered) + i))}, &offer) == nil {
			if offered[i]++; offered[i] > 500 {
				must(0, r.Close())
			}
		}
	})
	sum := offered[0] + offered[1] + offered[2] + offered[3]
	if opened := must(open(t, server.Addr, Options{KeepReleased: true}).Totals()).OpenOffers; opened != sum {
		t.Errorf("%d offers were made, and %d are open", sum, opened)
	}

	given := map[reflect.Type]any{
		reflect.TypeFor[context.Context](): t.Context(),
		reflect.TypeFor[io.Writer]():       io.Discard,
		reflect.TypeFor[*requite.Offer]():  new(requite.Offer),
	}
	for _, closed := range []reflect.Value{reflect.ValueOf(r), reflect.ValueOf(new(Replica)), reflect.ValueOf((*Replica)(nil))} {
		for i := range closed.NumMethod() {
			method := closed.Method(i)
			arguments := make([]reflect.Value, method.Type().NumIn())
			for j := range arguments {
				if arguments[j] = reflect.Zero(method.Type().In(j)); given[arguments[j].Type()] != nil {
					arguments[j] = reflect.ValueOf(given[arguments[j].Type()])
				}
			}
			results := method.Call(arguments)
			switch last := results[len(results)-1].Interface().(type) {
			case Status:
				want(t, last.Err, requite.ErrClosed)
			case error:
				want(t, last, requite.ErrClosed)
			default:
				if name := closed.Type().Method(i).Name; name != "Close" {
					t.Errorf("%s succeeded", name)
				}
			}
		}
	}
}

func TestMarketsOnRedisClusterStayApart(t *testing.T) {
	t.Parallel()
	ctx, server := t.Context(), redistest.ForTest(t, "--cluster-enabled", "yes",
		"--cluster-port", must(redistest.FreePort()), "--cluster-announce-ip", "127.0.0.1")
	node := connect(t, server.Addr)
	want(t, node.ClusterAddSlotsRange(ctx, 0, 16383).Err(), nil)
	eventually(t, "the cluster is up", func() bool { return strings.Contains(node.ClusterInfo(ctx).Val(), "state:ok") })
	client := redis.NewClusterClient(&redis.ClusterOptions{Addrs: []string{server.Addr}})
	defer client.Close()

	options := Options{SnapshotEvery: 1}
	lyon, oslo := openOn(t, client, "lyon", options), openOn(t, client, "oslo", options)
	requestHosts(t, lyon, 0, 40)
	requestHosts(t, oslo, 0, 3)
	eventually(t, "a snapshot is stored", func() bool {
		want(t, lyon.Sync(ctx), nil)
		return must(client.HGet(ctx, lyon.store.snapshotKey(), "position").Int()) > 1
	})
	if agree(t, lyon, openOn(t, client, "lyon", options)).Requests != 40 || agree(t, oslo).Requests != 3 {
		t.Error("the markets are mixed")
	}
}
