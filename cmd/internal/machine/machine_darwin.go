package machine

import (
	"encoding/binary"
	"syscall"
)

// Memory returns the bytes that this process can count on, or 0 if that is not known.
func Memory() int64 {
	text, err := syscall.Sysctl("hw.memsize")
	if err != nil {
		return 0
	}
	var size [8]byte // Sysctl takes the number for a string, and drops its last zero byte
	copy(size[:], text)
	return int64(binary.LittleEndian.Uint64(size[:]))
}
