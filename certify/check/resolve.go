package check

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/bits"
	"slices"
	"strconv"
	"strings"
)

// shapes returns the sort of a form (Term, Formula, Rule, Item, or a part of an item) and the arguments that it may have:
// t term, f formula, n name, v variables (bound from there on), i integer, l list of integers,
// s string, a automaton, r rule, e nothing, a capital for a form of that sort. A final * repeats the letter before it any number of times.
func shapes(head string) (sort byte, alternatives string) {
	for _, entry := range [...]struct {
		sort                byte
		heads, alternatives string
	}{
		{'T', "+ - monus * / % **", "tt"}, {'T', "if", "ftt"}, {'T', "sum", "ttvt"}, {'T', "apply index", "nt*"}, {'T', "min max count", "vf"},
		{'F', "= != < <= > >=", "tt"}, {'F', "call", "nt*"}, {'F', "not", "f"}, {'F', "and or", "fff*"},
		{'F', "xor => <=>", "ff"}, {'F', "infinitely", "vf"}, {'F', "exists forall", "vf vfK"}, {'K', "by", "nt*"},
		{'I', "spec failed", "s"}, {'I', "unchecked remark", "ss"}, {'I', "numeration", "nni nniaa nniaaaa"}, {'I', "use", "n"},
		{'I', "predicate", "na naY"}, {'I', "word", "na naS"}, {'S', "fixed", "iHH iHHa"}, {'S', "image", "vtH"}, {'H', "morphism", "l*"},
		{'Y', "letters", "l*"}, {'Y', "any", "e*"}, {'Y', "concat union", "Y*"}, {'Y', "intersect", "YY"}, {'Y', "star plus optional complement", "Y"},
		{'I', "def", "nvf nvfa"}, {'I', "lemma", "nvfa nvfan"}, {'I', "let", "nvt nvta nvtaa"}, {'I', "defword", "nvt"}, {'I', "sequence", "nvlta nvltaa"},
		{'I', "claim", "nnf nnfl nnflZ"}, {'Z', "example", "l"}, {'I', "table", "nvtiia"}, {'I', "range", "nvftl"}, {'I', "infinite", "nvft"},
		{'I', "limits", "nvftiiii nvfGtXXEE"}, {'I', "bounds", "nvfGLEE nvfGLEEXX nvfGLEEXXi"}, {'I', "floor", "nGa"},
		{'R', "regular", "nviltW"}, {'W', "matrices", "lll*"}, {'I', "recurrences", "nvtBQ*"}, {'B', "basis", "V*"}, {'V', "value", "li"}, {'Q', "relation", "lil"},
		{'I', "closed", "nvtllllP*"}, {'I', "recurrent", "nvtlllll"}, {'P', "power", "iXiX"},
		{'G', "growth", "liiilX"}, {'X', "real", "li lil"}, {'L', "linear", "XM*"}, {'M', "times", "Xt"},
		{'E', "attained", "Xi"}, {'E', "approached", "X"}, {'E', "unbounded unstated", "e*"},
		{'I', "least", "nilfa nilfaa"}, {'I', "sequences", "rr*"}, {'R', "rule", "nvilta nviltaa"},
	} {
		if slices.Contains(strings.Fields(entry.heads), head) {
			return entry.sort, entry.alternatives
		}
	}
	return 0, ""
}

// open makes a form of a list, and returns one letter for each of its arguments.
func (n *node) open(sort byte, what string) string {
	n.expect(n.kind == list && len(n.args) > 0 && n.args[0].kind != list, "expected %s", what)
	n.text, n.args = n.args[0].text, n.args[1:]
	found, alternatives := shapes(n.text)
	n.expect(found == sort, "expected %s", what)
	for shape := range strings.FieldsSeq(alternatives) {
		if fixed := len(shape) - 2; strings.HasSuffix(shape, "*") && len(n.args) >= fixed {
			shape = shape[:fixed] + strings.Repeat(shape[fixed:fixed+1], len(n.args)-fixed)
		}
		if len(shape) == len(n.args) {
			return shape
		}
	}
	n.expect(false, "%s has the wrong number of arguments", n.text)
	return ""
}

// A key is a name, with the head of the forms that use it.
type key struct{ head, name string }

// key returns the key that an item or a rule defines. Its head is empty if it defines nothing.
func (n *node) key() (k key) {
	switch k.name = n.args[0].text; n.text {
	case "numeration":
		k.head = "use"
	case "predicate", "def":
		k.head = "call"
	case "lemma":
		k.head = "by"
	case "let", "sequence", "least", "rule", "regular", "floor":
		k.head = "apply"
	case "word", "defword", "table":
		k.head = "index"
	}
	return k
}

// A resolver checks that items have the documented form, and ties each name to its definition.
type resolver struct {
	budget       *budget
	names, outer map[key]*definition // outer is only read, for what names lacks; nil stands for a forgotten name
	numeration   *definition
	kept         int64 // the memory that the definitions take
	forgetful    bool  // some definition was left out, so an unknown name is no proof of a malformed file
	item         *item
}

// next reads an item, or returns nil at the end of the text or, in a file, at its closing (end).
// What it leaves out depends on the text and the limit alone, so two passes over a text agree.
func (r *resolver) next(text *reader, file bool) (it *item) {
	memory, start := max(r.budget.memory, leastMemory), text.position
	n := text.item(memory/4*3 - r.kept)
	if n.kind == endOfText || file && !text.more() {
		text.token().expect(!file || len(n.args) == 1 && n.args[0].text == "end", "no (end): the file is cut short")
		return nil
	}
	it = &item{node: n, size: text.size}
	defer rescue(func(o objection) {
		it.omitted = o.reason
		for _, part := range it.parts() {
			r.forget(part.key())
		}
	})
	r.resolve(it, text.size <= text.room)
	for _, d := range it.definitions {
		if d.position, d.grounds, d.size = start, it.grounds, it.size; it.cut != "" {
			d.cuts = merged(d.cuts, []string{it.cut})
		}
		kept := r.kept + d.bytes()
		if old, _ := r.lookup(d.key); old != nil && !old.needed {
			kept -= old.bytes()
		}
		if kept > memory/2 {
			giveUp("the definitions outgrew the memory limit")
		}
		r.names[d.key], r.kept = d, kept
	}
	return it
}

func (r *resolver) lookup(k key) (d *definition, ok bool) {
	if d, ok = r.names[k]; !ok {
		d, ok = r.outer[k]
	}
	return d, ok
}

// forget withdraws the meaning of a name whose definition is left out.
func (r *resolver) forget(k key) {
	if _, ok := r.lookup(k); ok || k == (key{"call", "power"}) {
		r.names[k] = nil
	}
	if r.forgetful = r.forgetful || k.head != ""; k.head == "use" {
		r.numeration = nil
	}
}

// need makes the item rest on d, which n names.
func (r *resolver) need(n *node, d *definition, format string, args ...any) {
	if d == nil && r.forgetful {
		giveUp("it rests on a definition that outgrew the memory limit")
	}
	it := r.item
	n.expect(d != nil, format, args...)
	it.system = cmp.Or(it.system, d.system)
	it.mixed = it.mixed || d.mixed || d.system != it.system
	n.expect(!it.mixed || slices.ContainsFunc([]string{"predicate", "word", "def", "let", "defword", "claim"}, it.is), format, args...)
	if !slices.Contains(it.definitions, d) && !slices.Contains(it.needs, d) {
		it.needs, it.given, it.cuts = append(it.needs, d), merged(it.given, d.given), merged(it.cuts, d.cuts)
		d.needed = d.needed || it.parts()[0].key().head != ""
	}
}

func (r *resolver) resolve(it *item, whole bool) {
	n := it.node
	shape := n.open('I', "an item")
	r.item = it
	var ruleShapes []string
	if n.is("sequences") {
		if !whole { // the names are lost, so any function may have been replaced
			for _, k := range slices.Concat(slices.Collect(maps.Keys(r.names)), slices.Collect(maps.Keys(r.outer))) {
				if k.head == "apply" {
					r.forget(k)
				}
			}
			n.text, n.args = "sequence", []*node{{kind: nameToken}}
			giveUp("its text outgrew the memory limit")
		}
		for _, rule := range n.args {
			ruleShapes = append(ruleShapes, rule.open('R', "a rule"))
		}
	}
	switch n.text {
	case "spec":
		*r = resolver{budget: r.budget, names: map[key]*definition{}, item: it}
	case "failed", "unchecked", "remark":
	case "numeration":
		n.args[1].expect(n.args[1].text == "msd" || n.args[1].text == "lsd", "expected msd or lsd")
		base := n.args[2].between(-maxRadix, maxRadix)
		n.args[2].expect(base >= 2 || base <= -2 && len(n.args) == 3, "expected a base")
		s := &system{budget: r.budget, radix: max(base, -base), order: n.args[1].text == "lsd"}
		if s.width = bits.Len(uint(s.radix - 1)); base < 0 || len(n.args) > 5 {
			s.universe = integer
		}
		it.system = s
		r.numeration = it.define(n, 0)
		r.numeration.needed = true // by its variables
	case "use":
		r.numeration, _ = r.lookup(key{"use", n.args[0].text})
		fallthrough
	default:
		r.need(n, r.numeration, "no such numeration is declared")
	}
	if slices.Contains([]string{"table", "limits", "bounds", "floor", "recurrences", "closed", "recurrent"}, n.text) {
		n.expect(it.system.universe == natural, "a negative base has no %s", n.text)
	}
	if n.is("sequence") || n.is("sequences") || n.is("least") {
		for _, part := range it.parts() {
			part.expect(it.own(part.key()) == nil, "%s is defined twice", part.args[0].text)
			it.define(part, 1).counts = part.is("regular")
		}
	}
	if !whole {
		giveUp("its text outgrew the memory limit")
	}
	r.arguments(n, shape, nil)
	for i, shape := range ruleShapes {
		r.arguments(n.args[i], shape, nil)
	}

	tracks := func(automata []*node, counts ...int) {
		for i, a := range automata {
			a.expect(len(a.listing.tracks) == counts[i], "expected %d tracks", counts[i])
		}
	}
	switch n.text {
	case "numeration":
		if tracks(n.args[3:], 1, 3, 2, 2); len(n.args) > 3 {
			it.given = []string{n.args[0].text}
		}
	case "predicate", "word":
		if it.define(n, len(n.args[1].listing.tracks)); len(n.args) == 2 {
			it.given = append(it.given, map[string]string{"predicate": "$"}[n.text]+n.args[0].text)
		} else if source := n.args[2]; n.is("word") {
			n.expect(!it.mixed && it.system.universe == natural, "a morphism needs one numeration of the naturals")
			tracks(slices.Concat(n.args[1:2], source.args[3:]), 1, 2)
		}
	case "def", "lemma":
		tracks(n.args[3:min(4, len(n.args))], it.define(n, len(n.args[1].args)).arity)
	case "let", "defword":
		it.define(n, len(n.args[1].args)).counts = n.is("let") && n.args[2].counts
		n.expect(len(n.args) == 3 || len(n.args[1].args) == 1 && !it.mixed, "only a function of one argument, in one numeration, has automata")
		tracks(n.args[3:], 2, 2)
	case "table":
		tracks(n.args[5:], it.define(n, len(n.args[1].args)).arity)
		if digits := n.args[4].between(0, maxBits); digits > 0 {
			it.cut = fmt.Sprintf("the table %s is cut at %d digits, and may differ from its function beyond them", n.args[0].text, digits)
		}
	case "sequence", "sequences", "least":
		for _, m := range it.members() {
			n.expect(m.from.Sign() >= 0, "a sequence starts below 0")
			if !m.self.counts {
				tracks(m.automata, 2, 2)
			}
		}
	case "claim":
		n.args[1].expect(n.args[1].text == "true" || n.args[1].text == "false", "expected true or false")
	case "floor":
		tracks(n.args[2:], it.define(n, 1).arity+1)
	case "limits":
		n.expect(len(n.args) > 8 || n.args[5].integer().Sign() > 0 && n.args[7].integer().Sign() > 0, "a denominator is not positive")
	}
}

// define makes the definition of the item, or of one of its rules.
func (it *item) define(part *node, arity int) *definition {
	part.definition = &definition{key: part.key(), grounds: it.grounds, arity: arity}
	it.definitions = append(it.definitions, part.definition)
	return part.definition
}

// own returns the item's definition of a key, or nil.
func (it *item) own(k key) *definition {
	if i := slices.IndexFunc(it.definitions, func(d *definition) bool { return d.key == k }); i >= 0 {
		return it.definitions[i]
	}
	return nil
}

func (r *resolver) arguments(n *node, shape string, bound []string) {
	for i, arg := range n.args {
		switch shape[i] {
		case 'n':
			arg.expect(arg.kind == nameToken, "expected a name")
		case 'i':
			arg.expect(arg.kind == integerToken, "expected an integer")
		case 's':
			_, err := strconv.Unquote(arg.text)
			arg.expect(arg.kind == stringToken && err == nil, "expected a string")
		case 'l':
			arg.expect(arg.kind == list, "expected a list of integers")
			r.arguments(arg, strings.Repeat("i", len(arg.args)), nil)
		case 'v':
			arg.expect(arg.kind == list && len(arg.args) <= 64 && (len(arg.args) == 1 || !n.is("sum")), "expected a list of variables")
			arg.expect(len(arg.args) == 1 || !slices.ContainsFunc([]string{"min", "max", "sequence", "rule", "regular", "limits", "bounds", "closed", "recurrent", "image"}, n.is), "expected one variable")
			outer := len(bound)
			for _, v := range arg.args {
				if v.kind == list && len(v.args) == 2 {
					d := r.named(v.args[1])
					*v = *v.args[0]
					v.definition = d
				}
				v.expect(v.kind == nameToken && !strings.ContainsAny(v.text[:1], "AEI") && !slices.Contains(bound[outer:], v.text), "expected a new variable")
				bound = append(bound, v.text)
			}
		case 'e':
			arg.expect(false, "expected no argument")
		case 'G', 'X', 'L', 'M', 'E', 'W', 'B', 'V', 'Q', 'P', 'S', 'H', 'Y', 'Z':
			r.arguments(arg, arg.open(shape[i], "another form"), bound)
			switch arg.text {
			case "morphism":
				arg.rules()
			case "fixed":
				arg.args[0].between(math.MinInt32, math.MaxInt32)
			case "power":
				arg.args[2].between(0, maxBits)
			case "growth":
				arg.args[2].between(0, maxBits)
				arg.args[3].between(1, maxBits)
				arg.expect(len(arg.args[0].args) <= maxDegree+1 && len(arg.args[4].args) <= maxDegree+1, "a degree is above %d", maxDegree)
			}
		case 'a':
			r.repack(arg)
		case 'K':
			r.form(arg, arg.open('K', "a hint"), bound[:len(bound)-len(n.args[0].args)])
		case 'f':
			r.form(arg, arg.open('F', "a formula"), bound)
		case 't':
			if arg.kind == nameToken {
				arg.expect(slices.Contains(bound, arg.text), "%s is not bound", arg.text)
			} else if arg.kind != integerToken {
				r.form(arg, arg.open('T', "a term"), bound)
			}
		}
		n.counts = n.counts || arg.counts
	}
}

func (r *resolver) form(n *node, shape string, bound []string) {
	r.arguments(n, shape, bound)
	if n.counts = n.counts || n.is("count") || n.is("sum"); shape[0] != 'n' {
		return
	}
	k := key{n.text, n.args[0].text}
	d, ok := r.lookup(k)
	if self := r.item.own(k); self != nil {
		d = self
	} else if !ok && k == (key{"call", "power"}) {
		d = power(r.numeration)
	}
	r.need(n, d, "%s is not defined in this numeration", k.name)
	n.expect(d.arity == len(n.args)-1, "%s takes %d arguments", k.name, d.arity)
	n.definition, n.counts = d, n.counts || d.counts
}

// power returns the predicate 10*, from its most significant digit.
func power(numeration *definition) *definition {
	s, text := numeration.system, "(predicate power (automaton 1 (0 (1 1)) (1 (0 1))))"
	if s.order == lsd {
		text = "(predicate power (automaton 1 (0 (0 0) (1 1)) (1)))"
	}
	g := grounds{system: s, needs: []*definition{numeration}}
	s.power = cmp.Or(s.power, &definition{key: key{"call", "power"}, position: position{source: strings.NewReader(text)}, grounds: g, arity: 1})
	return s.power
}

// named returns the numeration that n names.
func (r *resolver) named(n *node) *definition {
	d, _ := r.lookup(key{"use", n.text})
	r.need(n, d, "no such numeration may be used here")
	return d
}

// rules checks the form of a morphism.
func (n *node) rules() {
	seen := map[int]bool{}
	for _, rule := range n.args {
		rule.expect(len(rule.args) > 1, "expected a letter and its image")
		for i, token := range rule.args {
			if a := token.between(math.MinInt32, math.MaxInt32); i == 0 {
				rule.expect(!seen[a], "a letter has two images")
				seen[a] = true
			}
		}
	}
}

// repack gives the digits of an automaton, as the reader left them, the widths of their numerations.
func (r *resolver) repack(n *node) {
	n.expect(n.listing != nil, "expected an automaton")
	l, s, width := n.listing, r.item.system, 0
	for i := range l.tracks {
		if l.tracks[i] = s; n.args[1].kind == list {
			l.tracks[i] = r.named(n.args[1].args[i]).system
		}
		width += l.tracks[i].width
		n.args[1].expect(width <= 64 && l.tracks[i].order == s.order, "the tracks are too wide, or differ in their order")
		n.args[2+i].between(0, l.tracks[i].radix-1)
	}
	l.order = s.order
	for _, row := range l.rows {
		for i, e := range row {
			row[i].letter = 0
			for track, s := range slices.Backward(l.tracks) {
				row[i].letter = row[i].letter<<s.width | e.letter>>(track*(64/len(l.tracks)))&(1<<(64/len(l.tracks))-1)
			}
		}
	}
	n.args = n.args[1].args
}
