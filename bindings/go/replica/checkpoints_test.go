package replica

import (
	"testing"
	"time"

	"requite"
	"requite/internal/redistest"
)

// differ stands for a release, or a machine, that applied a command in another way.
func differ(t *testing.T, r *Replica) {
	outside := float32(2)
	want(t, r.state.Load().engine.Configure(requite.Supplier(0), requite.Settings{Outside: &outside}), nil)
}

func TestAReplicaThatDiffersTakesTheStoredState(t *testing.T) {
	inEachVersion(t, func(t *testing.T, options Options) {
		server := redistest.ForTest(t)
		odd, even := open(t, server.Addr, options), open(t, server.Addr, options)
		options.SnapshotEvery = 1000
		busy := open(t, server.Addr, options)
		differ(t, odd)
		eventually(t, "it notices", func() bool { return busy.Sync(t.Context()) == nil && odd.Status().Divergences > 0 })
		converge(t, odd, even, busy)
		agree(t, even, busy)
		if status := odd.Status(); status.Divergences != 1 || must(odd.Agent(requite.Supplier(0))).Known {
			t.Errorf("got %+v", status)
		}
	})
}

func TestAQuietMarketIsComparedTooAndThenRests(t *testing.T) {
	t.Parallel()
	server := redistest.ForTest(t)
	odd, timer := open(t, server.Addr, Options{}), open(t, server.Addr, Options{CheckEvery: time.Millisecond})
	differ(t, odd)
	requestHosts(t, odd, 1, 1)
	eventually(t, "it notices", func() bool { return odd.Status().Divergences == 1 })
	converge(t, odd, timer)
	before := timer.Status()
	eventually(t, "a read comes back empty", func() bool { return timer.Status().CaughtUpAt.Sub(before.CaughtUpAt) >= quietFor })
	if position := timer.Status().Position; position != before.Position {
		t.Errorf("with no change, the stream went from %d to %d", before.Position, position)
	}
}
