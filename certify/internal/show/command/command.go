// Package command names the traits by which commands differ for those who only see their results:
// the audit, strict mode and the renderers. The table in certify/commands.go gives each command its own.
package command

// Traits are the claim and the display of a command.
type Traits struct {
	Claim   Claim
	Display Display
}

// A Claim is what a command asserts when it succeeds.
type Claim uint8

// The claims. The zero value is none of them, so that a command cannot be left without.
const (
	Nothing     Claim = iota + 1
	Proves            // its sentence is true
	Refutes           // its sentence is false
	Measures          // a function has this table, range or limits
	Derives           // an automaton is the sequence
	Answers           // its sentence, if it is one, has this verdict
	Observes          // its formula holds on finitely many terms
	Contradicts       // its formula fails on finitely many terms
	Cites             // nothing, but the statement that it belongs to rests on a theorem
)

// A Display is how a result is shown.
type Display uint8

// The displays. The zero value is none of them.
const (
	Line       Display = iota + 1 // a line, if there is something to say
	Silent                        // nothing, unless it fails
	Definition                    // a line; a report lists it with the definitions, and draws it if it is small
	Function                      // nothing, but a report lists it with its parameters
	Sequence                      // a Definition that is derived, and that a report plots
	Guess                         // a line that says so; a report draws it if it is small
	Set                           // a line with its values in braces
	Limits                        // a line; a report marks them in the plot
	Bounds                        // a line; its formula divides exactly
	Drawing                       // a report draws it
	Clear                         // a terminal is cleared
)
