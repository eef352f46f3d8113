package work

import (
	"syscall"
	"unsafe"
)

// preparePages asks for huge pages in the part of the heap around a new array, if the array is large or the heap has just grown.
// Faults on small pages cost more than filling them, and in a virtual machine up to forty times as much as huge ones.
// The requests are only advice, and a kernel may ignore them.
func (b *Budget) preparePages(array []byte) {
	const large, hugePage, chunk, collapse = 32 << 10, 2 << 20, 4 << 20, 25 // the runtime grows the heap by chunks
	start := uintptr(unsafe.Pointer(unsafe.SliceData(array)))
	lo, hi := start&^(chunk-1), (start+uintptr(len(array))+chunk-1)&^(chunk-1)
	top := b.heapTop.Load()
	grown := hi > top && b.heapTop.CompareAndSwap(top, hi) && top != 0
	if grown || len(array) >= large {
		_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, lo, hi-lo, syscall.MADV_HUGEPAGE)
	}
	if grown && lo >= top { // some object may have got there first, with a small page
		_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, start&^(hugePage-1), hugePage, collapse)
	}
}
