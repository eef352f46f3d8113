package work

import (
	"syscall"
	"unsafe"
)

// preparePages spares a new array most of its page faults, which otherwise cost more than
// filling it: a large one gets huge pages, and a smaller one is mapped in one go.
// Both requests are only advice, and an older kernel refuses them.
func preparePages(array []byte) {
	const page, hugePage, populateWrite = 4 << 10, 2 << 20, 23
	unit, advice := page, populateWrite
	if len(array) >= 2*hugePage {
		unit, advice = hugePage, syscall.MADV_HUGEPAGE
	}
	array = array[-uintptr(unsafe.Pointer(unsafe.SliceData(array)))&uintptr(unit-1):]
	_ = syscall.Madvise(array[:len(array)&^(unit-1)], advice)
}
