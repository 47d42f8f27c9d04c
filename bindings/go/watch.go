package requite

/*
#include <requite.h>

static bool is_unset(void *flag, const requite_progress *progress) {
	(void)progress;
	return !__atomic_load_n((int32_t *)flag, __ATOMIC_RELAXED);
}

static void watch_flag(requite_watcher *watcher, void *flag) {
	*watcher = (requite_watcher){.struct_size = sizeof *watcher, .watch = is_unset, .context = flag};
}
*/
import "C"

import (
	"context"
	"fmt"
	"runtime"
	"sync/atomic"
	"unsafe"
)

// A longCall is what each call that takes a context hands to C.
type longCall struct {
	market  *C.requite_market
	watcher *C.requite_watcher
	fault   *C.requite_error
	pinner  *runtime.Pinner
}

// watch runs a long call on the market. C polls a flag that the context sets, and never calls Go.
func (m *Market) watch(ctx context.Context, call func(longCall) C.requite_status) error {
	if ctx == nil {
		return fail(ErrNullPointer, "the context is nil")
	}
	return m.use(func(market *C.requite_market) error {
		long := longCall{market, new(C.requite_watcher), new(C.requite_error), new(runtime.Pinner)}
		defer long.pinner.Unpin()
		stopped := pinned(long.pinner, new(int32))
		C.watch_flag(long.watcher, unsafe.Pointer(stopped))
		defer context.AfterFunc(ctx, func() { atomic.StoreInt32(stopped, 1) })()

		if ctx.Err() == nil {
			if status := call(long); status != C.REQUITE_CANCELLED {
				return check(status, long.fault)
			}
		}
		return fmt.Errorf("requite: %w", ctx.Err())
	})
}
