package work

import (
	"syscall"
	"unsafe"
)

// adviseHugePages asks for huge pages under a large array, which spares most of
// its page faults and TLB misses. The request is only advice, so it may fail.
func adviseHugePages(p unsafe.Pointer, bytes int) {
	skip := int(-uintptr(p) & (hugePage - 1))
	whole := (bytes - skip) &^ (hugePage - 1)
	_ = syscall.Madvise(unsafe.Slice((*byte)(unsafe.Add(p, skip)), whole), syscall.MADV_HUGEPAGE)
}
