package requite_test

import (
	"bytes"
	"errors"
	"io"
	"runtime"
	"runtime/pprof"
	"sync"
	"sync/atomic"
	"testing"
	"testing/iotest"

	"requite"
	"requite/internal/crowded"
)

func withRequests(t *testing.T, count uint64) *requite.Engine {
	engine := must(requite.New(crowded.Rules, nil))
	t.Cleanup(func() { engine.Close() })
	for id := range count {
		must(engine.Request(requite.Customer(1000+id), id%500, 1))
	}
	return engine
}

type writerFunc func([]byte) (int, error)

func (write writerFunc) Write(part []byte) (int, error) { return write(part) }

func TestAStreamedSnapshotIsOfOneInstant(t *testing.T) {
	engine := withRequests(t, 5000)
	before := must(engine.Snapshot())
	reader := must(engine.SnapshotReader())
	if reader.Size() != int64(len(before)) || reader.Sequence() != 5000 {
		t.Errorf("%d bytes at change %d", reader.Size(), reader.Sequence())
	}

	var parts [][]byte
	must(engine.WriteTo(writerFunc(func(part []byte) (int, error) {
		if parts = append(parts, bytes.Clone(part)); len(parts) < 3 {
			must(engine.Remove(requite.Supplier(uint64(len(parts)))))
		} else {
			engine.Close()
		}
		return len(part), nil
	})))
	if len(parts) < 4 || !bytes.Equal(bytes.Join(parts, nil), before) {
		t.Errorf("the snapshot differs, in %d parts", len(parts))
	}
	want(t, iotest.TestReader(reader, before), nil)
	want(t, reader.Close(), nil)
	want(t, second(reader.Read(make([]byte, 1))), requite.ErrClosed)
}

func TestAWritersFailureComesBack(t *testing.T) {
	engine, full := withRequests(t, 1), errors.New("the disk is full")
	want(t, second(engine.WriteTo(writerFunc(func([]byte) (int, error) { return 0, full }))), full)
	want(t, second(engine.WriteTo(writerFunc(func([]byte) (int, error) { return 1, nil }))), io.ErrShortWrite)
}

func TestCallsThatWaitForTheEngineHoldNoThread(t *testing.T) {
	engine, threads := withRequests(t, 20000), pprof.Lookup("threadcreate")
	arrivals, before := crowded.Arrivals(400, 20, 1), threads.Count()
	var stop atomic.Bool
	var started, callers sync.WaitGroup
	for _, arrival := range arrivals {
		started.Add(1)
		callers.Add(1)
		go func() {
			defer callers.Done()
			started.Done()
			for offer := new(requite.Offer); !stop.Load(); runtime.Gosched() {
				must(0, engine.Offer(arrival, offer))
			}
		}()
	}
	started.Wait()
	must(engine.WriteTo(io.Discard))
	must(engine.Expire(requite.Expiry{}))
	// This one holds the lock throughout.
	want(t, engine.Reserve(requite.Capacity{Customers: 500000}), nil)
	stop.Store(true)
	callers.Wait()
	added := threads.Count() - before
	if t.Logf("%d more threads", added); added > 3*runtime.GOMAXPROCS(0)+10 {
		t.Error("too many")
	}
}

func TestPastTheMemoryLimitNothingChanges(t *testing.T) {
	engine := must(requite.New(requite.Config{}, &requite.Options{MemoryLimit: 1 << 20}))
	defer engine.Close()
	want(t, engine.Reserve(requite.Capacity{Customers: 1e6}), requite.ErrOutOfMemory)
	var err error
	count := 0
	for ; err == nil && count < 1e5; count++ {
		_, err = engine.Request(requite.Customer(uint64(count)), 1, 1)
	}
	want(t, err, requite.ErrOutOfMemory)
	if totals := must(engine.Totals()); totals.Requests != count-1 || totals.Customers != count-1 {
		t.Errorf("%+v after %d requests", totals, count)
	}
	want(t, second(requite.Restore(must(engine.Snapshot()), &requite.Options{MemoryLimit: 1 << 18})), requite.ErrOutOfMemory)
}
