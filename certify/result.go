package certify

import (
	"math/big"
	"time"

	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/certify/internal/proof/certificate"
	"github.com/certify/certify/certify/internal/sequences/definition"
	"github.com/certify/certify/certify/internal/sequences/morphic"
	"github.com/certify/certify/certify/internal/show/command"
	"github.com/certify/certify/presburger"
)

// Status is how a command ended.
type Status string

// The statuses. An eval that is FALSE is OK: it is an answer, not a failure.
const (
	OK      Status = "ok"      // the command ran, and its claim, if it makes one, held
	Failed  Status = "failed"  // the command's claim did not hold
	Error   Status = "error"   // the input was bad
	Unknown Status = "unknown" // a limit was reached, here or in something that the command uses
)

// Worse returns the status that decides a run in which both s and t occurred:
// Error comes before Failed, Failed before Unknown, and Unknown before OK.
func (s Status) Worse(t Status) Status {
	for _, worst := range []Status{Error, Failed, Unknown} {
		if s == worst || t == worst {
			return worst
		}
	}
	return OK
}

// A Result is the outcome of one command. Fields that do not apply are zero.
// Its JSON form is the line that the command-line tool prints.
type Result struct {
	Command string  `json:"command"` // the command's keyword, such as "prove"
	Name    string  `json:"name"`    // what it defines, claims or inspects
	File    string  `json:"file"`
	Line    int     `json:"line"`
	Status  Status  `json:"status"`
	Seconds float64 `json:"seconds"`

	Verdict *bool      `json:"verdict,omitempty"` // the truth of a sentence
	States  int        `json:"states,omitempty"`  // the size of the automaton, without a dead state
	Witness Assignment `json:"witness,omitempty"` // the least counterexample, or the least witness
	Terms   Assignment `json:"terms,omitempty"`   // the values of the sentence's terms at the witness
	Values  []*big.Int `json:"values,omitzero"`   // what range and values found
	// Decimals is Values as strings, since many JSON readers round large numbers.
	Decimals []string `json:"decimals,omitzero"`
	Liminf   string   `json:"liminf,omitempty"`
	Limsup   string   `json:"limsup,omitempty"`
	// Inf and Sup are the extremes of a bounds, or of the ratio of a limits. Like the limits they are exact, as in "(5+sqrt(5))/2".
	// InfAt and SupAt are the least n at which they are attained, in decimal, or empty if there is none.
	Inf   string `json:"inf,omitempty"`
	Sup   string `json:"sup,omitempty"`
	InfAt string `json:"inf_at,omitempty"`
	SupAt string `json:"sup_at,omitempty"`

	// Kind is that of a function: "automatic", "synchronized" or "regular". Rank is the least dimension of
	// a linear representation of it that ignores leading zeros, if one was built.
	Kind      string     `json:"kind,omitempty"`
	Rank      *int       `json:"rank,omitempty"`
	Equations []Equation `json:"equations,omitempty"` // what recurrences and closed found

	Message    string      `json:"message,omitempty"`    // one sentence: the outcome, or why there is none
	Text       string      `json:"text,omitempty"`       // lines to show as they are, as from help or test
	Notes      []string    `json:"notes,omitempty"`      // remarks on the run, such as that a bundled spec was used
	Warnings   []string    `json:"warnings,omitempty"`   // what may mislead a reader
	Diagnostic *Diagnostic `json:"diagnostic,omitempty"` // where the input is bad
	Steps      []Step      `json:"steps,omitempty"`      // filled when the command ends in : or ::

	// Conjectures names the guessed, unproved automata that the result rests on.
	Conjectures []string `json:"conjectures,omitempty"`

	// Basis says, in sentences, what the result rests on besides its definitions: guesses,
	// cut tables, filled gaps, files that hide a built-in, and warnings about those definitions.
	Basis []string `json:"basis,omitempty"`
	// Judgement is the checker's, under [Options.Check]: "verified", "not checked" or "rejected".
	Judgement string `json:"judgement,omitempty"`

	Formula string `json:"formula,omitempty"` // as written
	Comment string `json:"comment,omitempty"` // the comment that goes with the command
	Label   string `json:"label,omitempty"`   // the audited statement that the command belongs to

	Heading *Heading `json:"heading,omitempty"` // set by statement, erratum and beyond

	// The automaton that the command made or shows: a Relation, whose tracks
	// are named by Variables when it comes from a formula, or a Word.
	Relation  *presburger.Relation `json:"-"`
	Variables []string             `json:"variables,omitempty"`
	Word      *presburger.Word     `json:"-"`
	Table     *Table               `json:"-"` // set by table, beside Word

	Exit bool `json:"-"` // the command was exit or quit: run nothing more

	err        error
	mixed      bool                   // the command reads a track in two numerations
	extremes   *certificate.Extremes  // of a limits or a bounds, until they are recorded
	source     *morphic.Source        // likewise, of a word
	statement  *resolve.Statement     // its formula, until that is recorded
	definition *definition.Definition // likewise, of a sequence
	below      *big.Int               // the witness is the least among the values below it
	relations  certificate.Entry      // what recurrences or closed found, until that is recorded
	script     *script                // the file that a load has opened
}

// asserts reports whether r says that something is true or false.
func (r Result) asserts() bool {
	switch claim := r.Traits().Claim; claim {
	case command.Answers:
		return r.Verdict != nil
	case command.Measures:
		return r.Table == nil || r.Table.Digits == 0
	default:
		return claim != command.Nothing && claim != command.Cites
	}
}

// Err returns why the status is [Error] or [Unknown], and nil for any other status.
// After a time limit or a cancellation it matches the context's error.
func (r Result) Err() error { return r.err }

// An Equation is written twice: as in a spec, and for LaTeX's mathematics mode.
type Equation struct {
	Text  string `json:"text"`
	LaTeX string `json:"latex"`
}

// A Table says how to read the Word of a table command.
type Table struct {
	From   *big.Int          // the word is 0 below From
	Digits int               // if positive, the word is cut off at this many digits and may be wrong beyond
	Parts  []string          // the functions whose values stand for an output
	Tuples map[int32][]int32 // for each output, the values of Parts
}

// A Diagnostic locates bad input.
type Diagnostic struct {
	File   string `json:"file"`
	Line   int    `json:"line"`
	Column int    `json:"column"`           // from 1, in characters
	Source string `json:"source,omitempty"` // the text of that line
	Hint   string `json:"hint,omitempty"`
}

// A Step is one automaton built on the way to a result.
type Step struct {
	Formula string        `json:"formula"`
	Method  string        `json:"method,omitempty"` // the construction that produced it
	States  int           `json:"states"`
	Elapsed time.Duration `json:"nanoseconds"`
}
