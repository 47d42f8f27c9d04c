package requite

// C may not be handed a struct that holds Go pointers, and pinning them allocates. So a live call
// that takes lists has a small C function beside it, which builds the struct on the C stack. The cgo
// lines noescape and nocallback let its arguments stay on the Go stack. Other calls pin.

// #include <requite.h>
import "C"

import (
	"runtime"
	"strings"
	"unsafe"
)

func ids(list []uint64) *C.uint64_t {
	return (*C.uint64_t)(unsafe.Pointer(unsafe.SliceData(list)))
}

func floats(list []float32) *C.float {
	return (*C.float)(unsafe.Pointer(unsafe.SliceData(list)))
}

func places(list []uint32) *C.uint32_t {
	return (*C.uint32_t)(unsafe.Pointer(unsafe.SliceData(list)))
}

// orNil is nil for an empty list, which C takes as a list that was not given.
func orNil[T any](list []T) []T {
	if len(list) == 0 {
		return nil
	}
	return list
}

func octets(list []byte) *C.uint8_t {
	return (*C.uint8_t)(unsafe.Pointer(unsafe.SliceData(list)))
}

func pinned[T any](pinner *runtime.Pinner, pointer *T) *T {
	pinner.Pin(pointer)
	return pointer
}

// text is a name for C. A NUL in it is spelt out, so that it cannot pass for a shorter name.
func text(name string) *C.char {
	return (*C.char)(unsafe.Pointer(unsafe.StringData(strings.ReplaceAll(name, "\x00", `\0`) + "\x00")))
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
