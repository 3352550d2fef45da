// Package hugepage asks the system to back large arrays with huge pages. One fault then
// does the work of 512, and scattered reads miss the cache of addresses far less.
package hugepage

import "unsafe"

// size is that of a huge page on x86-64, and on most of arm64.
const size = 2 << 20

// Advise is a hint about a new slice, up to its capacity, and returns it. It suits
// one that will all be used, since touching a byte then takes memory for a whole huge page.
func Advise[T any](list []T) []T {
	var item T
	start, bytes := unsafe.Pointer(unsafe.SliceData(list)), cap(list)*int(unsafe.Sizeof(item))
	skip := int(-uintptr(start) % size)
	if whole := (bytes - skip) / size * size; whole > 0 {
		advise(unsafe.Slice((*byte)(start), bytes)[skip : skip+whole])
	}
	return list
}
