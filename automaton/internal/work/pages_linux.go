package work

import (
	"syscall"
	"unsafe"
)

// preparePages asks for huge pages in the part of the heap around a new array, which the next arrays will fill.
// Faults on small pages cost more than filling them, and in a virtual machine up to forty times as much as huge ones.
// The request is only advice, and a kernel may ignore it.
func preparePages(array []byte) {
	const chunk = 4 << 20 // by which the runtime grows the heap
	start := uintptr(unsafe.Pointer(unsafe.SliceData(array)))
	lo, hi := start&^(chunk-1), (start+uintptr(len(array))+chunk-1)&^(chunk-1)
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, lo, hi-lo, syscall.MADV_HUGEPAGE)
}
