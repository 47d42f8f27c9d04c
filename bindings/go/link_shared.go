//go:build !requite_static

package requite

// #cgo pkg-config: requite
import "C"
