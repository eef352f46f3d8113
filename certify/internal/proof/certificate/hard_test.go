package certificate_test

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/certify/certify/certify"
	"github.com/certify/certify/certify/check"
	"github.com/certify/certify/certify/internal/tests/scripttest"
)

const shared = "../../../../../shared"

// hardScripts returns the benchmark scripts whose answers have under 10,000 states, and a home that has what they call.
func hardScripts(t testing.TB) (paths []string, home string) {
	files := map[string]string{}
	for _, path := range []string{"bench/ag4.txt", "bench/ag12.txt", "walnut/corpus/home/Word Automata Library/QQ.txt"} {
		data, err := os.ReadFile(filepath.Join(shared, path))
		if os.IsNotExist(err) {
			t.Skip("the benchmark scripts are not in ../shared, beside the repository")
		}
		require.NoError(t, err)
		files[strings.NewReplacer("bench", "Automata Library", "walnut/corpus/home/", "").Replace(path)] = string(data)
	}
	paths, err := filepath.Glob(shared + "/bench/*.wal")
	require.NoError(t, err)
	return slices.DeleteFunc(paths, func(path string) bool { return strings.Contains(path, "prime_cone") }), scripttest.Folder(t, files)
}

func run(t testing.TB, path string, options certify.Options) *certify.Session {
	s := scripttest.Session(t, options)
	scripttest.AllOK(t, slices.Collect(s.RunFile(t.Context(), path)))
	return s
}

func TestTheBenchmarksCheckInFull(t *testing.T) {
	if testing.Short() {
		t.Skip("checks fifteen hard scripts")
	}
	paths, home := hardScripts(t)
	for _, path := range paths {
		summary, printed := checked(t, run(t, path, certify.Options{Home: home, Record: true}).Certificate())
		assert.Zero(t, summary.NotChecked, printed)
		assert.NotContains(t, printed, "defined      $", path)
	}
}

// BenchmarkCheck times the checker, and reports beside it the engine alone and with a certificate.
func BenchmarkCheck(b *testing.B) {
	paths, home := hardScripts(b)
	for _, path := range paths {
		b.Run(filepath.Base(path), func(b *testing.B) {
			start := time.Now()
			run(b, path, certify.Options{Home: home})
			alone := time.Since(start)
			var text bytes.Buffer
			_, err := run(b, path, certify.Options{Home: home, Record: true}).Certificate().WriteTo(&text)
			require.NoError(b, err)
			recording := time.Since(start) - alone
			for b.Loop() {
				summary, err := check.Run(b.Context(), text.Bytes(), check.Limits{}, func(check.Finding) {})
				require.NoError(b, err)
				require.Zero(b, summary.NotChecked+summary.Rejected)
			}
			b.ReportMetric(alone.Seconds(), "engine-s")
			b.ReportMetric(recording.Seconds(), "recording-s")
		})
	}
}
