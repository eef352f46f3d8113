package main

import (
	"runtime"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/certify/certify/cmd/internal/machine"
)

func TestByteSize(t *testing.T) {
	for text, want := range map[string]byteSize{
		"2GiB": 2 << 30, "2g": 2 << 30, "512Mi": 512 << 20, "1.5 GB": 15e8, "100mb": 1e8, "20000000": 2e7, "20000000B": 2e7,
		"": 0, "GiB": 0, "2 GG": 0, "-1G": 0, "512": 0, "NaN": 0, "1e30": 0, "2 apples": 0,
	} {
		var size byteSize
		err := size.set(text)
		assert.Equal(t, want, size, text)
		assert.Equal(t, want == 0, err != nil, text)
	}
}

func TestDuration(t *testing.T) {
	for text, want := range map[string]time.Duration{"30": 30 * time.Second, "1m30s": 90 * time.Second, "0.5": time.Second / 2, "-1s": 0, "soon": 0, "": 0} {
		var d duration
		err := d.set(text)
		assert.Equal(t, want, time.Duration(d), text)
		assert.Equal(t, want == 0, err != nil, text)
	}
}

func TestProgressLine(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var screen strings.Builder
		p := newProgressLine(&screen, func() int { return 43 }, func() (string, int64) {
			return "At t<n =>\n  T[i+t]=T[j+t] & more than fits", 1234
		})
		show := func(d time.Duration) string {
			p.start()
			time.Sleep(d)
			p.wipe()
			return screen.String()
		}
		assert.Empty(t, show(900*time.Millisecond))
		assert.Empty(t, show(900*time.Millisecond), "each command has its own second")
		shown := show(1100 * time.Millisecond)
		assert.Regexp(t, `^\r1s  1234 states  \d+ MiB  At t<n => .*…\r {40}\r$`, shown)
		assert.Len(t, []rune(shown), 83)
		time.Sleep(time.Minute)
		assert.Equal(t, shown, screen.String(), "nothing is drawn between commands")
	})
}

func TestWatchdog(t *testing.T) {
	var readings []int64
	w := watchdog{timeout: time.Minute, memory: 400 << 20, inUse: func() (n int64) {
		n, readings = readings[0], readings[1:]
		return n << 20
	}}
	readings = []int64{500, 501, 300, 501, 501}
	assert.Empty(t, w.breach(time.Minute+grace))
	assert.Empty(t, w.breach(0), "garbage does not count")
	assert.Equal(t, "the memory limit of 400 MiB was reached", w.breach(0))
	assert.Equal(t, "the time limit of 1m0s was reached", w.breach(time.Minute+grace+1))
	assert.Empty(t, watchdog{}.breach(time.Hour))
}

func TestCollectorTarget(t *testing.T) {
	assert.Equal(t, 600, collectorPercent(0))
	assert.Equal(t, 300, collectorPercent(firstCollection/4))
	assert.Equal(t, steadyPercent, collectorPercent(1<<30))
}

func TestMachineMemoryIsKnown(t *testing.T) {
	if !strings.Contains("linux darwin windows", runtime.GOOS) {
		t.Skip("the size of the machine is not read on", runtime.GOOS)
	}
	assert.Greater(t, machine.Memory(), int64(leastMemory))
}
