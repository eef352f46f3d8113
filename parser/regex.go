package parser

// A Regex is a node of a regular expression over letters with one digit for each track.
type Regex struct {
	Pos    Pos
	Op     RegexOp
	Sub    []*Regex      // the operands
	Digits []int         // of a RegexLetter; not checked against any alphabet
	Ranges []LetterRange // of a RegexClass or a RegexNotClass
}

// A LetterRange is the letters from From to To, in the order of the alphabet.
// A single letter is a range with equal ends.
type LetterRange struct {
	Pos      Pos
	From, To []int
}

// A RegexOp is the kind of a [Regex].
type RegexOp uint8

// The kinds of regular expression.
const (
	RegexNothing    RegexOp = iota // #, or a character that is no digit
	RegexEmpty                     // (): the empty string
	RegexLetter                    // 1 or [0,1]
	RegexAnyLetter                 // .
	RegexAnyString                 // @
	RegexClass                     // [0 1] or [0-2]
	RegexNotClass                  // [^0]
	RegexComplement                // ~x
	RegexStar                      // x*
	RegexPlus                      // x+
	RegexOptional                  // x?
	RegexConcat                    // two or more operands
	RegexIntersect                 // two or more operands, joined by &
	RegexUnion                     // two or more operands, joined by |
)
