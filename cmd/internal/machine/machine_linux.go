package machine

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
)

// Memory returns the bytes that this process can count on, or 0 if that is not known.
func Memory() int64 { return availableMemory(os.DirFS("/")) }

// availableMemory returns the least of the free memory, what the process's own limits
// leave, and the limits of the control groups, of either version, that hold the process.
func availableMemory(root fs.FS) int64 {
	read := func(name string) string {
		text, _ := fs.ReadFile(root, name) // a file that is missing sets no limit
		return string(text)
	}
	var least int64
	limit := func(n int64) {
		if n > 0 && (least == 0 || n < least) {
			least = n
		}
	}
	limit(numberAfter(read("proc/meminfo"), "MemAvailable:") << 10)

	// The runtime starts with over 1 GiB of addresses reserved. It never gives any back, and an array
	// that grows leaves holes too small for its successors, so only half of the rest can be counted on.
	rlimits := read("proc/self/limits")
	for name, usage := range map[string]string{"Max address space": "VmSize:", "Max data size": "VmData:"} {
		if most := numberAfter(rlimits, name); most > 0 {
			limit(max((most-numberAfter(read("proc/self/status"), usage)<<10)/2, LeastMemory))
		}
	}

	for line := range strings.Lines(read("proc/self/cgroup")) {
		_, entry, _ := strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(entry, ":")
		mount, file := "sys/fs/cgroup", "memory.max"
		if slices.Contains(strings.Split(controllers, ","), "memory") {
			mount, file = "sys/fs/cgroup/memory", "memory.limit_in_bytes"
		} else if controllers != "" {
			continue
		}
		// The limit may be on an ancestor, and a container sees its own group as the root.
		for group = path.Clean("/" + group); ; group = path.Dir(group) {
			if limit(numberAfter(read(path.Join(mount, group, file)), "")); group == "/" {
				break
			}
		}
	}
	return least
}

// numberAfter returns the number that follows a label in text, or 0 if there is none, as for "unlimited".
func numberAfter(text, label string) (n int64) {
	_, rest, _ := strings.Cut(text, label)
	_, _ = fmt.Sscan(rest, &n) // n stays 0
	return n
}
