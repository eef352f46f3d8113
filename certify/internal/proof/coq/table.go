package coq

import (
	"fmt"
	"slices"
	"strings"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/presburger"
)

// forward returns a DFAO that ignores padding as a table: most significant digit first, with fill in its gaps.
func (d *development) forward(a *automaton.DFAO, fill int32) *automaton.DFAO {
	afford(a.Alphabet(), a.States()*int(min(a.Alphabet().Size(), maxLetters)))
	if a = abort.Must(a.Complete(d.ctx, fill)); d.system.Order() == presburger.LSD {
		a = abort.Must(a.Reverse(d.ctx))
	}
	if a.Step(0, 0) != 0 {
		a = abort.Must(a.Minimize(d.ctx))
	}
	return abort.Must(a.Complete(d.ctx, fill)) // reversal and minimization may drop a sink of gaps
}

// word defines the function that a DFAO computes, and its domain if it has gaps.
func (d *development) word(name string, vars []*resolve.Var, a *automaton.DFAO) *symbol {
	a = d.forward(a, automaton.Undefined)
	table := d.table(name, a.Map(func(output int32) int32 { return output * defined(output) }))
	_, params := d.open(name).bind(nil, vars...)
	s := d.function(name, params, table.at(params...))
	if s.onNaturals = true; slices.Contains(a.Outputs(), automaton.Undefined) {
		s.domain = d.set(s.name()+"_defined", vars, a.Map(defined))
	}
	return s
}

// defined is 1 for an output, and 0 for a gap.
func defined(output int32) int32 {
	if output == automaton.Undefined {
		return 0
	}
	return 1
}

// set defines the predicate that a table has the value 1.
func (d *development) set(name string, vars []*resolve.Var, a *automaton.DFAO) *symbol {
	table := d.table(name, a)
	_, params := d.open(name).bind(nil, vars...)
	return d.predicate(name, params, equal(table.at(params...), integer(1)))
}

// table writes out a DFAO that has every transition, and returns the function that looks numbers up in it.
func (d *development) table(name string, a *automaton.DFAO) *symbol {
	var rows []string
	for q := range automaton.State(a.States()) {
		var targets []automaton.State
		for _, to := range a.Edges(q) {
			targets = append(targets, to)
		}
		rows = append(rows, fmt.Sprintf("(* %d *) (%d, %s)", q, a.Output(q), integers(targets)))
	}
	graph, prefixes := d.graphOfTable(a)
	name = d.names.definition(name + "_rows")
	d.definition("%s : list (Z * list Z) := [\n%s]", name, strings.Join(rows, ";\n"))
	s := &symbol{head: fmt.Sprint("lookup ", d.k, " ", name), listed: true}
	s.facts = func(args []string) []fact {
		vars := generic(len(args))
		statement := d.proposition(literal{graph, append([]string{s.track(vars...)}, vars...), true})
		script := fmt.Sprintf("R.sound (Table.tabulates_sound %d %s %s %s %s)", d.k, name, graph.name, integers(prefixes), list(vars))
		return []fact{{literal{graph, append([]string{s.track(args...)}, args...), true}, call(d.check("check", vars, statement, script), args...)}}
	}
	return s
}

// graphOfTable returns the hint for a value and then its arguments, and the values with all that dropping digits makes of them.
func (d *development) graphOfTable(a *automaton.DFAO) (*hint, []int64) {
	k, prefixes := int64(d.k), []int64{0}
	for _, output := range a.Outputs() {
		for y := int64(output); !slices.Contains(prefixes, y); y = (y - (y%k+k)%k) / k {
			prefixes = append(prefixes, y)
		}
	}
	type state struct {
		row   automaton.State // Dead if an argument is negative
		value int64
	}
	dfa, _ := machine(d, a.Alphabet().Tracks()+1,
		func(signs []int) (state, bool) {
			if slices.Contains(signs[1:], -1) {
				return state{automaton.Dead, 0}, signs[0] == 0
			}
			return state{0, int64(signs[0])}, true
		},
		func(q state, digits []int) (state, bool) {
			y := k*q.value + int64(digits[0])
			return state{a.Step(q.row, a.Alphabet().Letter(digits[1:]...)), y}, slices.Contains(prefixes, y)
		},
		func(q state) bool {
			return q.row == automaton.Dead && q.value == 0 || q.row != automaton.Dead && q.value == int64(a.Output(q.row))
		})
	return d.intern(abort.Must(dfa.Minimize(d.ctx))), prefixes
}
