//go:build !linux

package work

func preparePages([]byte) {}
