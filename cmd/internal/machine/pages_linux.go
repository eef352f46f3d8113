package machine

import (
	"syscall"
	"unsafe"
)

// UseHugePages asks that the heap's first few megabytes be mapped with huge pages, the part in use included.
// In a virtual machine the faults on small pages are a tenth of a short run. A kernel may ignore or refuse both requests.
func UseHugePages() {
	const hugePage, chunk, collapse = 2 << 20, 4 << 20, 25 // the runtime grows the heap by chunks
	var here byte
	at := uintptr(unsafe.Pointer(&here)) // goroutine stacks are in the heap
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, at&^(chunk-1), chunk, syscall.MADV_HUGEPAGE)
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, at&^(hugePage-1), hugePage, collapse)
}
