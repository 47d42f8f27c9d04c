package requite

import (
	"runtime"
	"sync"
)

// A handle owns a C object, and frees it once no call is under way. Close must not be left to the
// collector, which cannot see the object's size, but a forgotten handle is freed in the end.
type handle[Pointer comparable] struct {
	inUse   sync.RWMutex
	pointer Pointer
	free    func(Pointer)
	cleanup runtime.Cleanup
}

func own[Pointer comparable](pointer Pointer, free func(Pointer)) *handle[Pointer] {
	h := &handle[Pointer]{pointer: pointer, free: free}
	h.cleanup = runtime.AddCleanup(h, free, pointer)
	return h
}

// use runs call on the object. The unlock keeps the handle from the collector until it returns.
func (h *handle[Pointer]) use(call func(Pointer) error) error {
	if h == nil {
		return ErrClosed
	}
	h.inUse.RLock()
	defer h.inUse.RUnlock()
	var freed Pointer
	if h.pointer == freed {
		return ErrClosed
	}
	return call(h.pointer)
}

func (h *handle[Pointer]) close() error {
	if h == nil {
		return nil
	}
	h.inUse.Lock()
	defer h.inUse.Unlock()
	var freed Pointer
	if h.pointer != freed {
		h.cleanup.Stop()
		h.free(h.pointer)
		h.pointer = freed
	}
	return nil
}
