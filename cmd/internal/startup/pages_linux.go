package startup

import (
	"syscall"
	"unsafe"
)

// useHugePages asks for them in the heap's first few megabytes, the part in use included. A kernel may ignore or refuse both requests.
func useHugePages() {
	const hugePage, chunk, collapse = 2 << 20, 4 << 20, 25 // the runtime grows the heap by chunks
	var here byte
	at := uintptr(unsafe.Pointer(&here)) // goroutine stacks are in the heap
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, at&^(chunk-1), chunk, syscall.MADV_HUGEPAGE)
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, at&^(hugePage-1), hugePage, collapse)
}
