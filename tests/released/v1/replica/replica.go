// Package replica lets many processes serve one market, with a Redis stream as their shared log.
//
// A [Replica] has the calls of a [requite.Engine]. Offers and reads come from local state, with no
// round trip. Changes take a context, go through the stream, whose order settles every conflict,
// and return once Redis has them. A ticket from any replica is good on all.
//
// docs/replicas.md has the protocol, and the Redis settings that durability needs.
package replica

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/redis/go-redis/v9"

	"requite"
)

// Options is how to run a replica. Zero is the default in every field.
type Options struct {
	// KeepReleased keeps released requests for [Replica.TakeReleased]. All replicas must agree on it.
	KeepReleased bool
	// Seed is an engine's snapshot to start the market from, if Redis does not have it yet.
	Seed []byte
	// Timeout is the longest that a change waits for Redis; 0 means 2 seconds.
	Timeout time.Duration
	// BufferBytes bounds the commands that wait for Redis; 0 means 32 MiB. Past it, the oldest go.
	BufferBytes int
	// SnapshotEvery is the bytes of commands between snapshots; 0 means 16 MiB. A large market takes
	// no more than one for each snapshot's worth of commands.
	SnapshotEvery int
	CPUPath       requite.CPUPath
}

// A Replica is one process's copy of a market. Any number of goroutines may call it at once.
type Replica struct {
	options Options
	rules   requite.Config
	store   store
	outbox  *outbox
	health  health
	state   atomic.Pointer[state]

	// tuning is what the local engine was told, to tell the next one after a reload. Its lock also
	// guards a change of state.
	tuning struct {
		sync.Mutex
		calibrations map[requite.Side][2]float32
		capacity     requite.Capacity
	}

	snapshotDue signal
	running     context.Context
	stop        context.CancelFunc
	closing     sync.Once
}

// Open joins a market, or starts it if Redis does not have it, and returns once it has caught up.
// Nil options mean every default. A market with other rules is an error.
//
// The replica keeps one of the client's connections busy. The caller closes the client, after the
// replica. A cluster client must read from primaries only.
func Open(ctx context.Context, client redis.UniversalClient, market string, config requite.Config,
	options *Options) (*Replica, error) {
	r := &Replica{store: newStore(client, market), snapshotDue: newSignal()}
	if options != nil {
		r.options = *options
	}
	switch {
	case ctx == nil || client == nil:
		return nil, fail(requite.ErrNullPointer, "the context or the Redis client is nil")
	case market == "" || strings.ContainsAny(market, "{}"):
		return nil, fail(requite.ErrInvalidArgument, "the market's name %q is empty or has a brace", market)
	case r.options.Timeout < 0 || r.options.BufferBytes < 0 || r.options.SnapshotEvery < 0:
		return nil, fail(requite.ErrInvalidArgument, "Timeout, BufferBytes or SnapshotEvery is negative")
	}
	r.options.Timeout = cmp.Or(r.options.Timeout, 2*time.Second)
	r.options.SnapshotEvery = cmp.Or(r.options.SnapshotEvery, 16<<20)
	r.outbox = newOutbox(rand.Uint64(), cmp.Or(r.options.BufferBytes, 32<<20))
	r.tuning.calibrations = map[requite.Side][2]float32{}
	r.running, r.stop = context.WithCancel(context.Background())
	if err := r.join(ctx, config); err != nil {
		r.shutDown()
		return nil, err
	}
	r.startJobs()
	return r, nil
}

func (r *Replica) join(ctx context.Context, config requite.Config) error {
	if err := r.startAlone(config); err != nil {
		return err
	}
	// A trim can overtake a replica that is catching up.
	err := errAstray
	for attempt := 0; attempt < 5 && errors.Is(err, errAstray); attempt++ {
		err = r.reload(ctx)
	}
	for series := 0; series < 2 && err == nil; series++ {
		err = r.lease(ctx)
	}
	return err
}

// startAlone sets the state that the market starts from if this replica is its first.
func (r *Replica) startAlone(config requite.Config) error {
	engine, err := requite.New(config, &requite.Options{CPUPath: r.options.CPUPath})
	if err != nil {
		return err
	}
	// Read back, so that a default equals the value that it stands for.
	r.rules, err = engine.Config()
	if err == nil && r.options.Seed != nil {
		engine.Close()
		engine, err = requite.Restore(r.options.Seed, nil)
		r.options.Seed = nil
	}
	// A link of its own keeps this market's history apart from an earlier one's of the same name.
	first := place{}.next(newBatch(nil, r.outbox.writer))
	r.state.Store(&state{engine: engine, keepReleased: r.options.KeepReleased, at: first})
	if err != nil {
		return err
	}
	return r.checkRules(r.state.Load())
}

// install puts a state in place, unless the replica has been closed.
func (r *Replica) install(s *state) error {
	r.tuning.Lock()
	defer r.tuning.Unlock()
	if r.isClosed() {
		return requite.ErrClosed
	}
	err := s.engine.Reserve(r.tuning.capacity)
	for side, line := range r.tuning.calibrations {
		err = errors.Join(err, s.engine.Calibrate(side, line[0], line[1]))
	}
	if err == nil {
		r.state.Store(s)
	}
	return err
}

// Close waits, up to the timeout, for buffered offers and changes under way to reach Redis, and
// frees the replica. It gives [ErrUnavailable] if some may not have. Later calls give
// [requite.ErrClosed], and closing again is harmless.
func (r *Replica) Close() (err error) {
	if r.isClosed() {
		return nil
	}
	r.closing.Do(func() {
		last := command{kind: kindSync}
		if done := r.outbox.close(&last); done != nil {
			if err = r.wait(context.Background(), last.tag, done).err; err != nil {
				err = fmt.Errorf("closed with commands unsent: %w", err)
			}
		}
		r.shutDown()
	})
	return err
}

// shutDown does not wait for the jobs: one that is inside the client ends when that call does.
func (r *Replica) shutDown() {
	r.tuning.Lock()
	defer r.tuning.Unlock()
	r.stop()
	if s := r.state.Load(); s != nil {
		s.engine.Close()
	}
}

func (r *Replica) isClosed() bool { return r == nil || r.running == nil || r.running.Err() != nil }

func (r *Replica) checkCall(ctx context.Context) error {
	switch {
	case r.isClosed():
		return requite.ErrClosed
	case ctx == nil:
		return fail(requite.ErrNullPointer, "the context is nil")
	}
	return unavailable(ctx.Err())
}
