package main

import (
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
)

// machineMemory returns the bytes that this process can count on, or 0 if that is not known.
func machineMemory() int64 { return availableMemory(os.DirFS("/")) }

// availableMemory returns the least of the free memory and the limits of the
// control groups, of either version, that hold the process.
func availableMemory(root fs.FS) int64 {
	read := func(name string) string {
		text, _ := fs.ReadFile(root, name) // a file that is missing sets no limit
		return string(text)
	}
	var least int64
	limit := func(text string, unit int64) {
		if n, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64); err == nil && n > 0 && (least == 0 || n*unit < least) {
			least = n * unit
		}
	}
	_, free, _ := strings.Cut(read("proc/meminfo"), "MemAvailable:")
	free, _, _ = strings.Cut(free, "kB")
	limit(free, 1024)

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
			if limit(read(path.Join(mount, group, file)), 1); group == "/" {
				break
			}
		}
	}
	return least
}
