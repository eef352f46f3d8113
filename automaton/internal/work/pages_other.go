//go:build !linux

package work

func (*Budget) preparePages([]byte) {}
