// Package check verifies certificates, as docs/trust.md defines them.
//
// It is a decision procedure of its own, which shares no code with the engine and imports only the
// standard library. It decides every statement again, and proves each guessed automaton before using it.
//
// Read it from the bottom up: automaton.go (minimization, subsets), relation.go (the connectives),
// numeration.go, listing.go, linear.go (arithmetic), scope.go, term.go, formula.go, item.go, sequence.go and least.go (what is proved);
// lemma.go and inclusion.go (hard quantifiers); morphism.go and regex.go (where automata come from);
// field.go, paths.go and extremes.go (real numbers); series.go, count.go and recurrences.go (counting);
// then read.go, resolve.go and print.go, which turn the file into statements and those into text, and budget.go.
package check

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	maxBytes     = 64 << 20 // of a file
	maxToken     = 1 << 16  // bytes; reading an integer takes quadratic time
	maxDepth     = 10000    // of lists, which are walked recursively
	maxRadix     = 1 << 16  // with coefficients of 32 bits, a carry then fits in 64
	maxBits      = 4096     // of a constant, whose automaton takes quadratic time to minimize
	maxCases     = 1 << 16  // summands of a sum, and values of a factor or a range
	maxSystems   = 1 << 16  // numerations between one spec and the next
	maxDegree    = 16       // of a field and of a recurrence
	maxErrorBits = 12       // a limit p/q is confirmed if f(n) meets p*n/q within 2**maxErrorBits
)

// Limits bound the work on each item of a certificate.
type Limits struct {
	Timeout time.Duration // 0 for none
	Memory  int64         // bytes for the item and the definitions before it, estimated; 0 for 2 GiB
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

	// Basis and Warnings hold the sentences of the remarks "basis" and "warning" that precede the item.
	// Basis starts with the checker's own sentence for each cut table that the item rests on.
	Basis    []string `json:"basis,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
}

// String returns the status and the statement, then the rest on indented lines.
func (f Finding) String() string {
	lines := []string{f.Statement}
	if len(f.Given) > 0 {
		lines = append(lines, "given "+strings.Join(f.Given, ", "))
	}
	for _, sentence := range f.Basis {
		lines = append(lines, "basis "+strconv.QuoteToASCII(sentence))
	}
	for _, sentence := range f.Warnings {
		lines = append(lines, "warning "+strconv.QuoteToASCII(sentence))
	}
	if f.Message != "" {
		lines = append(lines, f.Message)
	}
	return fmt.Sprintf("%-12s ", f.Status) + strings.ReplaceAll(strings.Join(lines, "\n  "), "\n", "\n             ")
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
	return RunReader(ctx, bytes.NewReader(certificate), limits, found)
}

// RunReader is [Run] for a certificate that need not be in memory. It is read more than once, and must not change meanwhile.
func RunReader(ctx context.Context, certificate io.ReaderAt, limits Limits, found func(Finding)) (Summary, error) {
	c, counts := NewChecker(limits), map[Status]int{}
	err := c.add(ctx, certificate, true, func(f Finding) {
		counts[f.Status]++
		found(f)
	})
	if err == nil && c.pendingBytes > 0 {
		c.pending.Command, c.pending.Status, c.pending.Statement = "remark", Remark, "no item follows these remarks"
		found(c.pending)
	}
	return Summary{counts[Verified], counts[Given], counts[Failed], counts[NotChecked], counts[Rejected]}, err
}

// A Checker checks a certificate piece by piece. It serves one goroutine at a time.
type Checker struct {
	resolver
	timeout      time.Duration
	pending      Finding // the basis and the warnings of the next item
	pendingBytes int64
}

// NewChecker returns a checker in which nothing is defined.
func NewChecker(limits Limits) *Checker {
	b := &budget{memory: min(cmp.Or(limits.Memory, defaultMemory), maxMemory)}
	return &Checker{resolver: resolver{budget: b, names: map[key]*definition{}}, timeout: limits.Timeout}
}

// Add is [Run] for the text of some whole items, without (certificate 2) and (end), that follow those of
// the earlier calls. Lines count from the start of this text. After an error the checker is as it was.
func (c *Checker) Add(ctx context.Context, items []byte, found func(Finding)) error {
	return c.add(ctx, bytes.NewReader(bytes.Clone(items)), false, found) // definitions are read again from the copy
}

// add goes through the text twice: to see that it is well formed, and then to judge it.
func (c *Checker) add(ctx context.Context, source io.ReaderAt, file bool, found func(Finding)) (err error) {
	defer rescue(func(e syntaxError) { err = e.error })
	trial := c.resolver
	trial.names, trial.outer = map[key]*definition{}, c.names
	for text := begin(source, file); trial.next(text, file) != nil; {
	}
	trial = resolver{}
	for text := begin(source, file); ; {
		it := c.next(text, file)
		if it == nil {
			return nil
		}
		if !c.qualifies(it) {
			found(c.judge(ctx, it))
		}
	}
}

// begin returns a reader that stands before the first item.
func begin(source io.ReaderAt, file bool) *reader {
	text, start := newReader(position{source, 0}), &node{line: 1, column: 1}
	if file {
		beyond, _ := source.ReadAt([]byte{0}, maxBytes)
		start.expect(beyond == 0, "the file is larger than %d bytes", maxBytes)
		n := text.item(0)
		start.expect(len(n.args) == 2 && n.args[0].text == "certificate", "not a certificate")
		n.expect(n.args[1].text == "1" || n.args[1].text == "2", "this checker reads only versions 1 and 2 of the format")
	}
	return text
}

// qualifies saves a remark that belongs to the next item, if it is one and there is room.
func (c *Checker) qualifies(it *item) bool {
	if !it.is("remark") || it.omitted != "" || c.pendingBytes > max(c.budget.memory, leastMemory)/16 {
		return false
	}
	switch sentence := it.args[1].unquoted(); it.args[0].unquoted() {
	case "basis":
		c.pending.Basis = append(c.pending.Basis, sentence)
	case "warning":
		c.pending.Warnings = append(c.pending.Warnings, sentence)
	default:
		return false
	}
	c.pending.Line, c.pendingBytes = it.line, c.pendingBytes+it.size
	return true
}

func (c *Checker) judge(ctx context.Context, it *item) (f Finding) {
	f = Finding{Command: it.text, Line: it.line, Basis: slices.Concat(it.cuts, c.pending.Basis), Warnings: c.pending.Warnings}
	if name := it.parts()[0].args[0]; name.kind == nameToken {
		f.Name = name.text
	}
	if it.is("spec") {
		c.budget.systems = nil
	}
	if c.timeout > 0 {
		var cancel func()
		ctx, cancel = context.WithTimeout(ctx, c.timeout)
		defer cancel()
	}
	c.budget.start(ctx, c.kept+c.pendingBytes+it.size)
	if c.pending, c.pendingBytes = (Finding{}), 0; it.omitted != "" {
		f.Status, f.Statement, f.Message = NotChecked, strings.TrimSpace(f.Command+" "+f.Name), it.omitted
		return f
	}
	f.Status, f.Statement = it.status(), it.statement()
	defer rescue(func(o objection) {
		f.Status, f.Message = o.status, o.reason
		for _, d := range it.definitions {
			d.doubtful = true
		}
	})
	if c.budget.persist(func() { f.Message = it.verify() }); f.Status == Verified {
		f.Given = slices.Clone(it.given)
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
		if len(it.args) == 2 {
			return Given
		}
	case "numeration":
		if len(it.args) > 3 {
			return Given
		}
		return Defined
	case "def", "let", "defword":
		if !it.is("def") || len(it.args) == 3 {
			return Defined
		}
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
