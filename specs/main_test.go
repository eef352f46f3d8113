package specs_test

import (
	"fmt"
	"io/fs"
	"maps"
	"path"
	"regexp"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/certify"
	"github.com/certify/certify/specs"
)

// corrections computes, without the engine, the corrections of order r up to limit.
// It lays down the runs one by one, which is not the rule that the specs use.
func corrections(r, limit int) map[string]func(int) int {
	terms := []int32{0, 1, 2, 2, 2, 3}
	a := func(n int) int { return int(terms[max(n, 0)]) }
	window := func(n int) (sum int) {
		for j := range r {
			sum += a(n - j)
		}
		return sum
	}
	for m := 3; len(terms) <= r*(limit+1); m++ {
		for next := window(m + 1); len(terms) < next; {
			terms = append(terms, int32(m))
		}
		terms = append(terms, int32(m+1))
	}
	if r == 4 {
		return map[string]func(int) int{
			"eps0": func(n int) int { return a(4*n) - window(n) - 1 },
			"eps1": func(n int) int { return a(4*n+1) - window(n+1) },
			"eps2": func(n int) int { return a(4*n+2) - window(n+1) },
			"eps3": func(n int) int { return a(4*n+3) - window(n+2) + 1 },
		}
	}
	eps := func(n int) int { return a(5*n) - window(n) - 2 }
	eta := func(n int) int { return window(n+2) - 1 - a(5*n+2) }
	return map[string]func(int) int{"eps": eps, "eta": eta, "U": func(n int) int { return eps(n) + 2*eta(n) }}
}

func read(t *testing.T, name string) string {
	t.Helper()
	text, err := fs.ReadFile(specs.FS(), name)
	require.NoError(t, err)
	return string(text)
}

// run runs a script as if it were a file of this folder.
func run(t testing.TB, script string) []certify.Result {
	t.Helper()
	s, err := certify.NewSession(certify.Options{})
	require.NoError(t, err)
	return slices.Collect(s.Run(t.Context(), "test.wal", []byte(script)))
}

func requireClean(t testing.TB, results []certify.Result) {
	t.Helper()
	for _, r := range results {
		require.Equal(t, certify.OK, r.Status, "%s:%d: %s %v", r.File, r.Line, r.Message, r.Witness)
		assert.Empty(t, r.Warnings, "%s:%d", r.File, r.Line)
	}
}

func find(t *testing.T, results []certify.Result, command, name string) certify.Result {
	t.Helper()
	i := slices.IndexFunc(results, func(r certify.Result) bool { return r.Command == command && r.Name == name })
	require.GreaterOrEqual(t, i, 0, "no %s %s", command, name)
	return results[i]
}

func state(d *automaton.DFAO, base, n int) automaton.State {
	if n == 0 {
		return 0
	}
	return d.Step(state(d, base, n/base), automaton.Letter(n%base))
}

func TestMainSpecs(t *testing.T) {
	const limit = 1_000_000
	for _, c := range []struct {
		r, states, from int
		tables          map[string]int
		refuted         map[string]string
	}{
		{4, 34, 5, map[string]int{"eps0": 13, "eps1": 11, "eps2": 12, "eps3": 12},
			map[string]string{"printed0": "n = 4096", "printed1": "n = 4097", "printed2": "n = 4097", "printed3": "n = 4096"}},
		{5, 22, 3, map[string]int{"U": 8}, map[string]string{"printedU": "n = 3125", "denest4_printed": "n = 3"}},
	} {
		t.Run(strconv.Itoa(c.r), func(t *testing.T) {
			results := run(t, read(t, fmt.Sprintf("r%d_eps.wal", c.r)))
			requireClean(t, results)
			assert.Equal(t, c.states, find(t, results, "sequence", "a").States)
			for name, witness := range c.refuted {
				assert.Equal(t, witness, find(t, results, "refute", name).Witness.String(), name)
			}
			direct := corrections(c.r, limit)
			for name, states := range c.tables {
				table, f := find(t, results, "table", name), direct[name]
				assert.Equal(t, states, table.States, name)
				for n := range limit + 1 {
					want := 0
					if n >= c.from {
						want = f(n)
					}
					if got := table.Word.DFAO.Output(state(table.Word.DFAO, c.r, n)); int(got) != want {
						require.Failf(t, "wrong table", "%s[%d] is %d, and the term is %d", name, n, got, want)
					}
				}
			}
		})
	}
}

// Each recurrence f(rm+j) = R(m) is falsified in three ways. With its left side moved on
// by 2r it first fails where f(rm+j) and f(r(m+2)+j) differ, which the terms tell.
func TestFalsifiedRecurrences(t *testing.T) {
	const far = "1234567890123456789012345"
	recurrence := regexp.MustCompile(`prove (\w+_[45]m\d?) +"Am m>=([46]) => (\w+)\([45]\*m(?:\+(\d))?\) += ([^"]+)"`)
	for r, count := range map[int]int{4: 16, 5: 10} {
		script, direct := read(t, fmt.Sprintf("r%d_eps.wal", r)), corrections(r, 10_000)
		want := map[string]string{}
		script = recurrence.ReplaceAllStringFunc(script, func(claim string) string {
			parts := recurrence.FindStringSubmatch(claim)
			name, from, function, right := parts[1], parts[2], parts[3], parts[5]
			j, _ := strconv.Atoi(parts[4])
			m, _ := strconv.Atoi(from)
			for f := direct[function]; f(r*m+j) == f(r*(m+2)+j); {
				m++
			}
			want[name+"_moved"], want[name+"_negated"], want[name+"_far"] = strconv.Itoa(m), from, far
			variant := func(suffix string, offset int, right string) string {
				return fmt.Sprintf(`prove %s_%s "Am m>=%s => %s(%d*m+%d) = %s"`, name, suffix, from, function, r, offset, right)
			}
			return variant("moved", j+2*r, right) + ";\n" + variant("negated", j, "1-("+right+")") + ";\n" +
				variant("far", j, right+" + (if m>="+far+" then 1 else 0)")
		})
		require.Len(t, want, 3*count)

		got := map[string]string{}
		for _, result := range run(t, script) {
			if result.Status != certify.OK {
				require.Equal(t, certify.Failed, result.Status, "%s: %s", result.Name, result.Message)
				got[result.Name] = result.Witness[0].Value.String()
			}
		}
		assert.Equal(t, want, got)
	}
}

func TestTheEquationAndTheRuleGiveOneAutomaton(t *testing.T) {
	for i, states := range []int{7, 19, 34, 22, 30, 52, 77, 80, 135, 159, 156} {
		var automata []*automaton.DFA
		for _, spec := range []string{"equation.wal", "golomb.wal"} {
			results := run(t, fmt.Sprintf("param r = %d; load %s;", i+2, spec))
			requireClean(t, results)
			automata = append(automata, find(t, results, "sequence", "a").Relation.DFA)
		}
		assert.Equal(t, states, automata[0].States(), "order %d", i+2)
		assert.True(t, automata[0].Equal(automata[1]), "order %d", i+2)
	}
}

func TestExamplesPassStrictAndChecked(t *testing.T) {
	names, err := fs.Glob(specs.FS(), "examples/*.wal")
	require.NoError(t, err)
	require.Len(t, names, 10)
	for _, name := range names {
		s, err := certify.NewSession(certify.Options{Bundled: specs.FS(), Strict: true, Check: true})
		require.NoError(t, err)
		results := slices.Collect(s.RunFile(t.Context(), "specs/"+name))
		requireClean(t, results)
		assert.Equal(t, "verified", results[len(results)-1].Judgement, name)
	}
}

func BenchmarkSpecs(b *testing.B) {
	examples, err := fs.Glob(specs.FS(), "examples/*.wal")
	require.NoError(b, err)
	scripts := map[string]string{"r4_eps": "load r4_eps.wal;", "order12": "param r = 12; load equation.wal;"}
	for _, name := range examples {
		scripts[name] = "load " + name + ";"
	}
	for _, name := range slices.Sorted(maps.Keys(scripts)) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				requireClean(b, run(b, scripts[name]))
			}
		})
	}
}

func TestCountingExamplesPassStrictAndChecked(t *testing.T) {
	names, err := fs.Glob(specs.FS(), "counting/*.wal")
	require.NoError(t, err)
	found := map[string]string{}
	for _, name := range names {
		s, err := certify.NewSession(certify.Options{Bundled: specs.FS(), Strict: true, Check: true})
		require.NoError(t, err)
		results := slices.Collect(s.RunFile(t.Context(), "specs/"+name))
		requireClean(t, results)
		for _, r := range results {
			if r.Command == "closed" {
				found[r.Name+" along"] = r.Equations[0].Text
			} else if r.Rank != nil {
				found[path.Base(name)+" "+r.Name] = fmt.Sprint(r.Kind, " ", *r.Rank)
			}
		}
	}
	assert.Subset(t, found, map[string]string{
		"digit_sum.wal s": "regular 2", "digit_sum.wal total": "regular 4", "digit_sum.wal newman": "regular 6", "stern.wal f": "regular 2",
		"factor_complexity.wal rho": "synchronized 5", "factor_complexity.wal rudin": "synchronized 7", "unbordered.wal f": "regular 8", "evil_sums.wal ways": "regular 6",
		"total along": "total(2**m) = 1/2*m*2**m for m >= 0", "newman along": "newman(4**m) = 4/3*3**m for m >= 1",
		"rho along": "rho(2**m) = 3*2**m - 2 for m >= 1", "ways along": "ways(2*4**m - 1) = 0 for m >= 0",
	})
}
