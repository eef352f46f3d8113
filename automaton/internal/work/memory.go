package work

import (
	"math"
	"runtime/debug"
	"runtime/metrics"
	"unsafe"
)

const (
	// measureEvery is how many bytes may be reserved between two looks at the heap.
	measureEvery = 1 << 20
	// returnAbove is the size from which a replaced array goes back to the
	// system at once: the next one is larger, so it could not be reused.
	returnAbove = 32 << 20
)

// Reserve announces an allocation, and ends the computation if the heap would pass its limit.
// In a race the hungriest entrant is dropped first.
func (m *Meter) Reserve(bytes int64) {
	m.hold(bytes)
	b := m.budget
	if b.Memory <= 0 || b.unchecked.Add(bytes) < measureEvery {
		return
	}
	b.unchecked.Store(0)
	if heapBytes()+bytes <= b.Memory {
		return
	}
	for {
		debug.FreeOSMemory()
		if heapBytes()+bytes <= b.Memory {
			return
		}
		if m.task == nil || !m.task.evictRival() {
			m.Check(ErrMemory)
		}
	}
}

func (m *Meter) hold(bytes int64) {
	if m.task != nil && !m.helper {
		m.held += bytes
		m.task.held.Add(bytes)
	}
}

func heapBytes() int64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}

// Make is make([]T, n) within the budget. A length that may overflow an int is given in 64 bits.
func Make[T any, N ~int | ~uint64](m *Meter, n N) []T {
	const most = min(1<<44, math.MaxInt) // bytes: far beyond any machine, and short of a runtime panic
	bytes := sizeOf[T](int(n))
	if n < 0 || uint64(n) > most || bytes > most {
		m.Check(ErrTooLarge)
	}
	m.Reserve(bytes)
	s := make([]T, n)
	if bytes > 0 {
		m.budget.preparePages(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), bytes))
	}
	return s
}

// Grow returns s with room for n more elements, within the budget.
func Grow[T any](m *Meter, s []T, n int) []T {
	if cap(s)-len(s) >= n {
		return s
	}
	return regrow(m, s, n)
}

// Append is append within the budget.
func Append[T any](m *Meter, s []T, x T) []T {
	if len(s) == cap(s) {
		s = regrow(m, s, 1)
	}
	return append(s, x)
}

func regrow[T any](m *Meter, s []T, n int) []T {
	old := sizeOf[T](cap(s))
	size := max(2*cap(s), 32)
	if old >= 1<<20 {
		size = cap(s) + cap(s)/2
	}
	grown := Make[T](m, max(size, len(s)+n))[:len(s)]
	copy(grown, s)
	m.Release(old)
	return grown
}

// Release announces that an allocation of the given size is garbage.
func (m *Meter) Release(bytes int64) {
	m.hold(-min(bytes, m.held))
	if bytes >= returnAbove {
		debug.FreeOSMemory()
	}
}

func sizeOf[T any](n int) int64 {
	var x T
	return int64(n) * int64(unsafe.Sizeof(x))
}
