package replica

import (
	"context"
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"sync"
	"sync/atomic"
	"time"

	"github.com/redis/go-redis/v9"

	"requite"
	"requite/internal/crowded"
)

// childVariable makes the test binary a replica of the Redis at the address that it holds.
const childVariable = "REQUITE_TEST_CHILD"

// An order is for an offer, a choice (of nobody if Chosen is nil), or else the state.
type order struct {
	Arrival *requite.Arrival
	Ticket  requite.Ticket
	Chosen  *uint64
}

type answer struct {
	Offer    requite.Offer
	Outcome  requite.Outcome
	Envelope []byte
	// Failure is "retry", "pending", the message of any other error, or empty.
	Failure string
}

// serveAsChild answers orders from standard input until it ends.
func serveAsChild(address string) {
	ctx, client := context.Background(), redis.NewClient(&redis.Options{Addr: address})
	var r *Replica
	for err, end := ErrUnavailable, time.Now().Add(patience); err != nil; {
		r, err = Open(ctx, client, "city", crowded.Rules, &Options{Timeout: time.Second / 2, SnapshotEvery: 4096})
		if err != nil && (!errors.Is(err, ErrUnavailable) || time.Now().After(end)) {
			panic(err)
		}
	}
	orders, answers := json.NewDecoder(os.Stdin), json.NewEncoder(os.Stdout)
	for o := (order{}); orders.Decode(&o) == nil; o = (order{}) {
		var a answer
		var err error
		switch {
		case o.Arrival != nil:
			err = r.Offer(*o.Arrival, &a.Offer)
		case o.Chosen != nil:
			a.Outcome, err = r.Choose(ctx, o.Ticket, *o.Chosen)
		case o.Ticket != 0:
			err = r.Decline(ctx, o.Ticket)
		default:
			a.Envelope = envelopeOf(r.state.Load())
		}
		switch {
		case errors.Is(err, ErrUnavailable):
			a.Failure = "retry"
		case errors.Is(err, ErrOfferPending):
			a.Failure = "pending"
		case err != nil:
			a.Failure = err.Error()
		}
		answers.Encode(a)
	}
}

// A child is a replica in a process of its own, so that it can be killed.
type child struct {
	process *exec.Cmd
	dead    atomic.Bool
	turn    sync.Mutex
	orders  *json.Encoder
	answers *json.Decoder
}

func startChild(address string) *child {
	process := exec.Command(must(os.Executable()))
	process.Env, process.Stderr = append(os.Environ(), childVariable+"="+address, "GORACE=halt_on_error=1"), os.Stderr
	c := &child{process: process}
	c.orders, c.answers = json.NewEncoder(must(process.StdinPipe())), json.NewDecoder(must(process.StdoutPipe()))
	return must(c, process.Start())
}

func (c *child) kill() {
	c.dead.Store(true)
	c.process.Process.Kill()
	c.process.Wait()
}

func (c *child) ask(o order) (a answer) {
	c.turn.Lock()
	defer c.turn.Unlock()
	if c.orders.Encode(o) == nil && c.answers.Decode(&a) == nil {
		return a
	}
	if c.dead.Load() {
		return answer{Failure: "retry"}
	}
	return answer{Failure: "the replica ended by itself"}
}
