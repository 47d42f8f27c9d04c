package requite

import (
	"math"
	"runtime"
	"sync/atomic"
)

// A limiter bounds the calls that are inside C at once. One that waits there for the engine's lock
// holds an OS thread, and the runtime starts another for the next goroutine, without end. One that
// waits here holds none.
//
// It is a semaphore that touches its channel only when it is full.
type limiter struct {
	most int32
	// Those inside, and those that wait.
	calls atomic.Int32
	turns chan struct{}
}

// Beyond one call for each processor, the room is for long ones such as Expire, and for threads that
// the system has put aside.
func newLimiter() *limiter {
	return &limiter{most: int32(2*runtime.GOMAXPROCS(0) + 2), turns: make(chan struct{}, math.MaxInt32)}
}

func (l *limiter) enter() {
	if l.calls.Add(1) > l.most {
		<-l.turns
	}
}

func (l *limiter) leave() {
	if l.calls.Add(-1) >= l.most {
		l.turns <- struct{}{}
	}
}
