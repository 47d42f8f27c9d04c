package requite

// C may not be handed a struct that holds Go pointers, and pinning them allocates. So a call that
// takes lists has a small C function beside it, which builds the struct on the C stack. The cgo
// lines noescape and nocallback let its arguments stay on the Go stack.

// #include <requite.h>
import "C"

import "unsafe"

func ids(list []uint64) *C.uint64_t {
	return (*C.uint64_t)(unsafe.Pointer(unsafe.SliceData(list)))
}

func floats(list []float32) *C.float {
	return (*C.float)(unsafe.Pointer(unsafe.SliceData(list)))
}

func octets(list []byte) *C.uint8_t {
	return (*C.uint8_t)(unsafe.Pointer(unsafe.SliceData(list)))
}

func flag(set bool, bit C.uint32_t) C.uint32_t {
	if set {
		return bit
	}
	return 0
}

// withRoom is list if it can hold room items, and else a copy that can.
func withRoom[T any](list []T, room int) []T {
	if cap(list) >= room {
		return list
	}
	return append(make([]T, 0, room), list...)
}
