//go:build !linux && !darwin && !windows

package main

// machineMemory returns 0: the size of this machine is not known, so there is no default limit.
func machineMemory() int64 { return 0 }
