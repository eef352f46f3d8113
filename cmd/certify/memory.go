package main

import (
	"cmp"
	"math/bits"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"time"

	"github.com/certify/certify/cmd/internal/machine"
)

const (
	// firstCollection is the heap below which nothing is collected, so a short run never pays for it.
	firstCollection = 24 << 20
	// runtimeFloor is the same for the runtime's default GOGC of 100. It scales with GOGC.
	runtimeFloor = 4 << 20
	// steadyPercent is GOGC for a large heap. Automata hold no pointers, so collecting often is cheap.
	steadyPercent = 35
	// narrowMemory is what a heap with holes can count on among 32-bit addresses.
	narrowMemory = 1 << 30
)

// tuneCollector keeps the next collection at firstCollection, or at
// steadyPercent above the live heap if that is later. GOGC overrides it.
func tuneCollector() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(collectorPercent(0))
		time.AfterFunc(8*time.Millisecond, retune) // before the heap can fill, and after a trivial run has ended
	}
}

func collectorPercent(live int64) int {
	const most = 100 * firstCollection / runtimeFloor
	return int(min(max(100*firstCollection/max(live, 1)-100, steadyPercent), most))
}

// retune follows the live heap. It polls, since a finalizer runs only once its span is swept, which may be a whole
// cycle late, and it polls seldom while nothing is allocated.
func retune() {
	const often, seldom = 4 * time.Millisecond, 250 * time.Millisecond
	percent, allocated := collectorPercent(0), int64(0)
	for pause := often; ; pause = min(2*pause, seldom) {
		time.Sleep(pause)
		if now := metric("/gc/heap/allocs:bytes"); now > allocated+1<<16 {
			allocated, pause = now, often/2
		}
		if wanted := collectorPercent(metric("/gc/heap/live:bytes")); wanted != percent {
			percent = wanted
			debug.SetGCPercent(percent)
		}
	}
}

// limitProcess applies the limits that belong to the whole process, and returns
// the memory limit in force. A memory of 0 stands for the default: three quarters of
// what there is, so that overshooting by a quarter still fits.
func limitProcess(memory int64, jobs int) int64 {
	if jobs > 0 && jobs < runtime.GOMAXPROCS(0) {
		runtime.GOMAXPROCS(max(jobs, 2)) // one to spare for timers and the collector
	}
	available := machine.Memory()
	if bits.UintSize == 32 {
		available = min(cmp.Or(available, narrowMemory), narrowMemory)
	}
	safe := available / 4 * 3
	switch {
	case memory == 0 && safe == 0:
		return 0
	case memory == 0:
		memory = max(safe, leastMemory)
	case safe > 0 && memory > safe/5*6:
		memory = max(safe/5*6, leastMemory)
		note("note: --max-memory is lowered to %v, nine tenths of what is available here", byteSize(memory))
	}
	debug.SetMemoryLimit(min(memory, debug.SetMemoryLimit(-1)))
	return memory
}

// memoryInUse returns what the runtime holds from the system.
func memoryInUse() int64 {
	return metric("/memory/classes/total:bytes") - metric("/memory/classes/heap/released:bytes")
}

func metric(name string) int64 {
	sample := []metrics.Sample{{Name: name}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}
