// Package check verifies certificates, as docs/trust.md defines them.
//
// It is a decision procedure of its own, which shares no code with the engine and imports only the
// standard library. It decides every statement again, and proves each guessed automaton before using it.
//
// Read it from the bottom up: automaton.go (minimization, subsets), relation.go (the connectives),
// numeration.go, linear.go (arithmetic), scope.go, term.go, formula.go, item.go and sequence.go (what is proved);
// then read.go, resolve.go and print.go, which turn the file into statements and those into text.
package check

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"time"
)

const (
	maxBytes     = 64 << 20 // of a file, whose tree takes some 50 times as much memory
	maxToken     = 1 << 16  // bytes; reading an integer takes quadratic time
	maxDepth     = 10000    // of lists, which are walked recursively
	maxRadix     = 1 << 16  // with coefficients of 32 bits, a carry then fits in 64
	maxBits      = 4096     // of a constant, whose automaton takes quadratic time to minimize
	maxCases     = 1 << 16  // summands of a sum, and values of a factor or a range
	maxErrorBits = 12       // a limit p/q is confirmed if f(n) meets p*n/q within 2**maxErrorBits

	defaultMemory         = 2 << 30
	edgeBytes, stateBytes = 64, 256 // with the copies and tables that an operation makes
	maxMemory             = 1 << 37 // keeps state numbers within 31 bits
)

// Limits bound the work on each item of a certificate.
type Limits struct {
	Timeout time.Duration // 0 for none
	Memory  int64         // bytes for one automaton, estimated; 0 for 2 GiB
}

// Status is the checker's judgement of an item.
type Status string

// The statuses.
const (
	Verified   Status = "verified"    // the statement is proved
	Defined    Status = "defined"     // a definition, which asserts nothing
	Given      Status = "given"       // an automaton that is taken as it stands
	Remark     Status = "remark"      // a heading, or a command that claims no proof
	Failed     Status = "failed"      // the certificate says that a claim of its spec did not hold
	NotChecked Status = "not checked" // beyond the format or the limits
	Rejected   Status = "rejected"    // the statement is false, or its hint is wrong
)

// A Finding is the outcome for one item.
type Finding struct {
	Command   string   `json:"command"` // the kind of item, such as "claim"
	Name      string   `json:"name"`
	Line      int      `json:"line"` // in the certificate
	Status    Status   `json:"status"`
	Statement string   `json:"statement"`         // written from the very tree that was decided
	Given     []string `json:"given,omitempty"`   // the given automata that a verified statement rests on
	Message   string   `json:"message,omitempty"` // why it did not pass, or what else was seen
}

// String returns the status and the statement, then the rest on indented lines.
func (f Finding) String() string {
	text := f.Statement
	if len(f.Given) > 0 {
		text += "\n  given " + strings.Join(f.Given, ", ")
	}
	if f.Message != "" {
		text += "\n  " + f.Message
	}
	return fmt.Sprintf("%-12s %s", f.Status, strings.ReplaceAll(text, "\n", "\n             "))
}

// A Summary counts findings. A certificate checks in full when the last three counts are 0.
type Summary struct{ Verified, Given, Failed, NotChecked, Rejected int }

// String returns the counts in one line.
func (s Summary) String() string {
	return fmt.Sprintf("%d verified, %d given, %d failed, %d not checked, %d rejected", s.Verified, s.Given, s.Failed, s.NotChecked, s.Rejected)
}

// Run checks a certificate and calls found for each item in turn. Once ctx ends, the remaining items
// are not checked. If the text is not a whole, well-formed certificate, Run finds nothing and returns
// an error that starts with "line:column: ".
func Run(ctx context.Context, certificate []byte, limits Limits, found func(Finding)) (Summary, error) {
	b := &budget{memory: min(cmp.Or(limits.Memory, defaultMemory), maxMemory)}
	items, err := parse(certificate, b)
	counts := map[Status]int{}
	for _, it := range items {
		cancel := func() {}
		if b.ctx = ctx; limits.Timeout > 0 {
			b.ctx, cancel = context.WithTimeout(ctx, limits.Timeout)
		}
		f := it.judge()
		cancel()
		counts[f.Status]++
		found(f)
	}
	return Summary{counts[Verified], counts[Given], counts[Failed], counts[NotChecked], counts[Rejected]}, err
}

func (it *item) judge() (f Finding) {
	f = Finding{Command: it.text, Line: it.line, Status: it.status(), Statement: it.statement()}
	if it.args[0].kind == nameToken {
		f.Name = it.args[0].text
	}
	defer rescue(func(o objection) {
		if f.Status, f.Message = o.status, o.reason; it.definition != nil {
			it.definition.doubtful = true
		}
	})
	if f.Message = it.verify(); f.Status == Verified {
		f.Given = it.given
	}
	return f
}

// status is the status of an item to which there is no objection.
func (it *item) status() Status {
	switch it.text {
	case "spec", "use", "remark":
		return Remark
	case "failed":
		return Failed
	case "unchecked":
		return NotChecked
	case "predicate", "word":
		return Given
	case "numeration":
		if len(it.args) > 3 {
			return Given
		}
		return Defined
	case "def", "let", "defword":
		return Defined
	}
	return Verified
}

// An objection ends the work on an item. It travels as a panic, which keeps the algorithms free of error paths.
type objection struct {
	status Status
	reason string
}

// require rejects the item unless ok.
func require(ok bool, format string, args ...any) {
	if !ok {
		panic(objection{Rejected, fmt.Sprintf(format, args...)})
	}
}

// giveUp leaves the item not checked.
func giveUp(format string, args ...any) { panic(objection{NotChecked, fmt.Sprintf(format, args...)}) }

// rescue, when deferred, hands a panic of type T to handle and lets any other go on.
func rescue[T any](handle func(T)) {
	switch p := recover().(type) {
	case nil:
	case T:
		handle(p)
	default:
		panic(p)
	}
}

// A budget holds the limits of the item being checked.
type budget struct {
	ctx    context.Context
	memory int64
}

// check gives up if time has run out, or if an automaton of so many bytes is too large.
func (b *budget) check(bytes int) {
	if b.ctx.Err() != nil {
		giveUp("out of time")
	}
	if int64(bytes) > b.memory {
		giveUp("an automaton outgrew the memory limit")
	}
}
