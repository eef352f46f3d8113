package certify

import (
	"context"
	"slices"
	"sync"

	"github.com/certify/certify/certify/internal/proof/certificate"
	"github.com/certify/certify/certify/internal/show/command"
	"github.com/certify/certify/certify/internal/store/library"
	"github.com/certify/certify/certify/internal/walnut/words"
	"github.com/certify/certify/parser"
)

// A row is all that a session knows of one command. Its keyword also names its grammar in package
// parser, which cannot import this one, and its topic in package help. A test rejects a row with a part missing.
type row struct {
	keyword string
	claim   command.Claim
	display command.Display
	// defines declares what the command is to define. If the command fails, older meanings are withdrawn.
	defines func(s *Session, name string)
	run     handler
	item    certificate.Item
}

// A handler runs a command and fills in its result. It fails by returning an error, or through package abort.
type handler func(s *Session, ctx context.Context, cmd parser.Command, r *Result) error

// commands returns the table of commands.
var commands = sync.OnceValue(func() []row {
	nothing := declares()
	predicate, word, either := declares(library.Predicate), declares(library.Word), declares(library.Predicate, library.Word)
	return []row{
		// Formulas and claims.
		{"prove", command.Proves, command.Line, nothing, on((*Session).prove), certificate.Claim},
		{"refute", command.Refutes, command.Line, nothing, on((*Session).refute), certificate.Claim},
		{"eval", command.Answers, command.Definition, predicate, on((*Session).eval), certificate.Eval},
		{"def", command.Answers, command.Definition, predicate, on((*Session).eval), certificate.Eval},
		{"let", command.Nothing, command.Function, declares(library.Function), on((*Session).let), certificate.Let},
		{"word", command.Nothing, command.Definition, word, on((*Session).word), certificate.Word},

		// Sequences.
		{"sequence", command.Derives, command.Sequence, declares(library.Function, library.Predicate), on((*Session).deriveSequence), certificate.Sequence},
		{"guess", command.Nothing, command.Guess, declares(library.Function, library.Predicate, library.Word), on((*Session).guessSequence), certificate.Unproved},
		{"table", command.Measures, command.Line, (*Session).declareTable, on((*Session).tabulate), certificate.Table},
		{"range", command.Measures, command.Set, nothing, on((*Session).findRange), certificate.Range},
		{"limits", command.Measures, command.Limits, nothing, on((*Session).findLimits), certificate.Limits},
		{"bounds", command.Measures, command.Bounds, nothing, on((*Session).findBounds), certificate.Bounds},
		{"recurrences", command.Measures, command.Line, nothing, on((*Session).recurrences), certificate.Relations},
		{"closed", command.Measures, command.Line, nothing, on((*Session).closedForm), certificate.Relations},
		{"matrices", command.Nothing, command.Line, nothing, on((*Session).minimalMatrices), certificate.Unstated},
		{"morphic", command.Nothing, command.Definition, (*Session).declareMorphic, on((*Session).morphicWord), certificate.Morphic},
		{"numeration", command.Nothing, command.Line, (*Session).declareNumeration, on((*Session).greedyNumeration), certificate.Given},

		// Walnut's operations on automata.
		{"reg", command.Nothing, command.Definition, predicate, on((*Session).reg), certificate.Regex},
		{"union", command.Nothing, command.Line, predicate, onAll(words.Union), certificate.Given},
		{"intersect", command.Nothing, command.Line, predicate, onAll(words.Intersect), certificate.Given},
		{"concat", command.Nothing, command.Line, predicate, onAll(words.Concat), certificate.Given},
		{"star", command.Nothing, command.Line, predicate, onOne(words.Star), certificate.Given},
		{"rightquo", command.Nothing, command.Line, predicate, onTwo(words.RightQuotient), certificate.Given},
		{"leftquo", command.Nothing, command.Line, predicate, onTwo(words.LeftQuotient), certificate.Given},
		{"fixleadzero", command.Nothing, command.Line, predicate, onOne(words.FixLeadingZeros), certificate.Given},
		{"fixtrailzero", command.Nothing, command.Line, predicate, onOne(words.FixTrailingZeros), certificate.Given},
		{"morphism", command.Nothing, command.Line, declares(library.Morphism), on((*Session).defineMorphism), certificate.None},
		{"promote", command.Nothing, command.Line, word, on((*Session).promote), certificate.Morphic},
		{"image", command.Nothing, command.Line, word, on((*Session).image), certificate.Image},
		{"transduce", command.Nothing, command.Line, word, on((*Session).transduce), certificate.Given},
		{"combine", command.Nothing, command.Line, word, on((*Session).combine), certificate.Combine},
		{"minimize", command.Nothing, command.Line, either, on((*Session).minimize), certificate.Given},
		{"reverse", command.Nothing, command.Line, either, on((*Session).reverse), certificate.Given},
		{"join", command.Nothing, command.Line, either, on((*Session).join), certificate.Given},
		{"split", command.Nothing, command.Line, either, on((*Session).split), certificate.Given},
		{"rsplit", command.Nothing, command.Line, either, on((*Session).rsplit), certificate.Given},
		{"convert", command.Nothing, command.Line, either, on((*Session).convert), certificate.Given},
		{"alphabet", command.Nothing, command.Line, either, on((*Session).alphabet), certificate.Given},
		{"ost", command.Nothing, command.Line, (*Session).declareNumeration, on((*Session).ostrowski), certificate.Given},

		// Showing an object.
		{"values", command.Nothing, command.Line, nothing, on((*Session).values), certificate.Unstated},
		{"print", command.Nothing, command.Line, nothing, on((*Session).print), certificate.Unstated},
		{"list", command.Nothing, command.Line, nothing, always((*Session).list), certificate.None},
		{"least", command.Nothing, command.Line, nothing, on((*Session).least), certificate.Unstated},
		{"test", command.Nothing, command.Line, nothing, on((*Session).listStrings), certificate.Unstated},
		{"inf", command.Answers, command.Line, nothing, on((*Session).infinite), certificate.Infinite},
		{"describe", command.Nothing, command.Line, nothing, on((*Session).describe), certificate.None},
		{"draw", command.Nothing, command.Drawing, nothing, on((*Session).draw), certificate.None},
		{"export", command.Nothing, command.Line, nothing, on((*Session).exportAutomaton), certificate.None},

		// The audit of a paper.
		{"statement", command.Nothing, command.Line, nothing, on((*Session).heading), certificate.Heading},
		{"erratum", command.Nothing, command.Line, nothing, on((*Session).erratum), certificate.Heading},
		{"beyond", command.Nothing, command.Line, nothing, on((*Session).heading), certificate.Unproved},
		{"labels", command.Nothing, command.Silent, nothing, on((*Session).labels), certificate.None},
		{"cite", command.Cites, command.Line, nothing, on((*Session).cite), certificate.Cited},
		{"terms", command.Nothing, command.Definition, (*Session).declareTerms, on((*Session).defineTerms), certificate.Unproved},
		{"observe", command.Observes, command.Line, nothing, on((*Session).observe), certificate.Unproved},
		{"contradict", command.Contradicts, command.Line, nothing, on((*Session).contradict), certificate.Unproved},

		// Control, which works even when no numeration is in force.
		{"param", command.Nothing, command.Silent, nothing, always((*Session).declareParam), certificate.None},
		{"base", command.Nothing, command.Silent, (*Session).declareBase, always((*Session).setBase), certificate.None},
		{"macro", command.Nothing, command.Line, declares(library.Macro), always((*Session).defineMacro), certificate.None},
		{"load", command.Nothing, command.Silent, nothing, always((*Session).openScript), certificate.None},
		{"for", command.Nothing, command.Silent, nothing, always((*Session).checkLoop), certificate.None},
		{"help", command.Nothing, command.Line, nothing, always((*Session).help), certificate.None},
		{"cls", command.Nothing, command.Clear, nothing, always((*Session).clear), certificate.None},
		{"clear", command.Nothing, command.Clear, nothing, always((*Session).clear), certificate.None},
		{"exit", command.Nothing, command.Line, nothing, always((*Session).exit), certificate.None},
		{"quit", command.Nothing, command.Line, nothing, always((*Session).exit), certificate.None},
	}
})

// rowOf returns the row of a keyword. Any other word has one that defines nothing and cannot be run.
func rowOf(keyword string) row {
	for _, row := range commands() {
		if row.keyword == keyword {
			return row
		}
	}
	return row{keyword, command.Nothing, command.Line, declares(), nil, certificate.Unstated}
}

// Traits says what kind of command r comes from. It is for package render, and its type is not part of the API.
func (r Result) Traits() command.Traits {
	row := rowOf(r.Command)
	return command.Traits{Claim: row.claim, Display: row.display}
}

func declares(kinds ...library.Kind) func(*Session, string) {
	return func(s *Session, name string) {
		for _, kind := range kinds {
			if s.lib.Declare(kind, name); kind == library.Function {
				delete(s.underived, name)
				delete(s.counted, name)
			}
		}
	}
}

// always makes a handler of a method that takes the command in the type that its grammar gives.
func always[C parser.Command](method func(*Session, context.Context, C, *Result) error) handler {
	return func(s *Session, ctx context.Context, cmd parser.Command, r *Result) error {
		return method(s, ctx, cmd.(C), r)
	}
}

// on is like always, for a command that rests on the base in force and on the loops around it.
func on[C parser.Command](method func(*Session, context.Context, C, *Result) error) handler {
	return func(s *Session, ctx context.Context, cmd parser.Command, r *Result) error {
		if s.baseFailure != nil {
			return s.baseFailure
		}
		for _, sentence := range slices.Concat(s.baseBasis, s.loopBasis) {
			s.lib.Rest("%s", sentence)
		}
		return method(s, ctx, cmd.(C), r)
	}
}
