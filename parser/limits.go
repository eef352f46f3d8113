package parser

// Limits on input. Each is far above real use, and keeps the time and the
// memory of parsing small.
const (
	// MaxScriptSize is the size of a script in bytes.
	MaxScriptSize = 64 << 20
	// MaxCommandSize is the size of one command in bytes, with its macros expanded.
	MaxCommandSize = 1 << 20
	// MaxTokens is the number of names, numbers and signs in a command or a formula.
	MaxTokens = 100_000
	// MaxNesting is the depth of brackets and prefix operators in a formula or
	// a regular expression. Every later stage recurses that deep.
	MaxNesting = 1000
	// MaxMacroNesting is the depth of macros used by macros. It stops a macro that uses itself.
	MaxMacroNesting = 100
	// MaxLoopNesting is the depth of for loops in one file.
	MaxLoopNesting = 100
	// MaxConstantBits is the size of a constant: about 315,000 decimal digits.
	MaxConstantBits = 1 << 20
)
