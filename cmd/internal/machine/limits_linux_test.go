package machine

import (
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
)

func TestResourceLimitsLeaveRoomForTheRuntime(t *testing.T) {
	for limits, want := range map[string]int64{
		"Max data size unlimited unlimited bytes\nMax address space unlimited unlimited bytes\n":  8 << 30,
		"Max data size unlimited unlimited bytes\nMax address space 2147483648 unlimited bytes\n": 512 << 20,
		"Max data size 335544320 unlimited bytes\nMax address space 2147483648 unlimited bytes\n": 128 << 20,
		"Max address space 1073741824 1073741824 bytes\n":                                         LeastMemory,
	} {
		assert.Equal(t, want, availableMemory(fstest.MapFS{
			"proc/meminfo":     {Data: []byte("MemAvailable: 8388608 kB\n")},
			"proc/self/status": {Data: []byte("VmSize:\t 1048576 kB\nVmData:\t   65536 kB\n")},
			"proc/self/limits": {Data: []byte(limits)},
		}), limits)
	}
}
