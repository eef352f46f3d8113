//go:build !linux && !darwin && !windows

package machine

// Memory returns 0: the size of this machine is not known, so there is no default limit.
func Memory() int64 { return 0 }
