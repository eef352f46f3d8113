package parser_test

import (
	"strings"
	"testing"
)

func BenchmarkScript(b *testing.B) {
	script := strings.Repeat(`prove eps0_4m "Am m>=6 => eps0(4*m) = (1-eps0(m))*eps0(m+1) + eps0(m)*eps0(m-1)";`+"\n", 30)
	b.ReportAllocs()
	for b.Loop() {
		if _, errs := scan(script, newEnv()); errs != nil {
			b.Fatal(errs)
		}
	}
}
