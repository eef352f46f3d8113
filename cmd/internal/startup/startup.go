// Package startup spares a short run some page faults, which in a virtual machine are much of its time.
// It does so when it is imported. As it imports next to nothing, that is before other packages are initialized.
package startup

import "runtime"

func init() {
	runtime.MemProfileRate = 0 // linking pprof turns it on
	useHugePages()
	growStack()
}

// growStack gives the main goroutine a stack that most runs fit in. Later, each doubling would copy a deep one.
//
//go:noinline
func growStack() {
	var frame [48 << 10]byte
	runtime.KeepAlive(&frame)
}
