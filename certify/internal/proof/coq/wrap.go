package coq

import "strings"

// width is the number of columns at which Theorems.v is wrapped.
const width = 116

// wrap indents every line of text but the first, and breaks long ones.
func wrap(text, indent string) string {
	var lines []string
	for line := range strings.SplitSeq(text, "\n") {
		for at := breakIn(line); at > 0; at = breakIn(line) {
			lines, line = append(lines, line[:at]), line[at+1:]
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "\n"+indent)
}

// breakIn returns the space at which to end a line, or 0. The best follows a connective, within the fewest parentheses.
func breakIn(line string) (at int) {
	if len(line) <= width {
		return 0
	}
	depth, best := 0, 0
	for i, c := range line[:width] {
		switch {
		case c == '(':
			depth++
		case c == ')':
			depth--
		case c == ' ' && i > width/4:
			cost := depth
			if last := line[i-2 : i]; last != `/\` && last != `\/` && last != "->" {
				cost += width
			}
			if at == 0 || cost <= best {
				at, best = i, cost
			}
		}
	}
	return at
}
