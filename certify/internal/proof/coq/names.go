package coq

import (
	"fmt"
	"slices"
	"strings"
)

// reserved has Coq's keywords, and the names that statements and proofs use without a qualifier.
// Every other name that the export makes up has a prime, which a spec cannot write.
const reserved = `as at by cofix else end exists exists2 fix for forall fun if IF in lazymatch let match mod multimatch return then using where with
	Axiom CoFixpoint Definition Fixpoint Hypothesis Parameter Prop Set SProp Theorem Type Variable
	False Z accepts conj eq_refl f_equal false implb list negb proj1 proj2 true
	enough_digits is_max is_min is_power lex_least lookup row_after row_of`

// names has the identifiers in use. The value says that statements may mention it, so that no variable may hide it.
type names map[string]bool

func newNames() names {
	n := names{}
	for _, word := range strings.Fields(reserved) {
		n[word] = true
	}
	return n
}

// unused returns the spec's name, with a suffix such as _2 if that is taken.
func unused(name string, taken func(string) bool) string {
	name = strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9' {
			return r
		}
		return '_'
	}, name)
	if name[0] == '_' || name[0] <= '9' {
		name = "x" + name
	}
	candidate := name
	for i := 2; taken(candidate); i++ {
		candidate = fmt.Sprint(name, "_", i)
	}
	return candidate
}

func (n names) theorem(name string) string {
	name = unused(name, func(s string) bool { _, taken := n[s]; return taken })
	n[name] = false
	return name
}

func (n names) definition(name string) string {
	name = n.theorem(name)
	n[name] = true
	return name
}

func (n names) variable(name string, inScope []string) string {
	return unused(name, func(s string) bool { return n[s] || slices.Contains(inScope, s) })
}
