//go:build requite_static

package requite

// Each way of linking has its own file, because Go's cache does not tell two cgo lines apart.

// #cgo pkg-config: requite-static
import "C"
