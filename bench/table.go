package main

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

const tableHead = `| case | answer | certify, s | MB | Peanut, s | MB | Walnut, s | MB | times faster |
|---|--:|--:|--:|--:|--:|--:|--:|--:|
`

// A row is one case on every engine.
type row struct {
	name  string
	ours  measurement
	peers []measurement
}

func (r row) String() string {
	result := "none"
	if r.ours.finished() {
		result = r.ours.answers["result"].String()
	}
	if r.disagreement() != nil {
		result += " (DISPUTED)"
	}
	cells := append([]string{r.name, result}, r.ours.cells()...)
	for _, engine := range []string{peanutName, walnutName} {
		m, ok := fastest(slices.DeleteFunc(slices.Clone(r.peers), func(m measurement) bool { return m.engine != engine }))
		if ok {
			cells = append(cells, m.cells()...)
		} else {
			cells = append(cells, "", "")
		}
	}
	times := ""
	if ratio, ok := r.ratio(); ok {
		times = ratio.String()
	}
	return "| " + strings.Join(append(cells, times), " | ") + " |"
}

func (m measurement) cells() []string {
	if m.err != nil {
		return []string{"failed", ""}
	}
	seconds, memory := digits(m.elapsed.Seconds()), fmt.Sprint((m.peak+1<<19)>>20)
	if m.cutOff {
		seconds, memory = "over "+seconds, ""
	}
	if m.variant != "" {
		seconds += " (" + m.variant + ")"
	}
	return []string{seconds, memory}
}

// digits shows x to three significant digits, without an exponent.
func digits(x float64) string {
	return fmt.Sprintf("%.*f", min(4, max(0, 2-int(math.Floor(math.Log10(max(x, 1e-9)))))), x)
}

// fastest picks the quickest measurement that finished, else one that was cut off, else one that failed.
func fastest(all []measurement) (measurement, bool) {
	if len(all) == 0 {
		return measurement{}, false
	}
	best := all[0]
	for _, m := range all[1:] {
		if m.err == nil && best.err != nil || m.finished() && (best.cutOff || m.elapsed < best.elapsed) {
			best = m
		}
	}
	return best, true
}

// A ratio is the faster peer's time over ours.
type ratio struct {
	value   float64
	atLeast bool // no peer finished
}

func (q ratio) String() string {
	if q.atLeast {
		return "over " + digits(q.value)
	}
	return digits(q.value)
}

func (r row) ratio() (ratio, bool) {
	peer, ok := fastest(r.peers)
	if !ok || peer.err != nil || !r.ours.finished() || r.disagreement() != nil {
		return ratio{}, false
	}
	return ratio{peer.elapsed.Seconds() / r.ours.elapsed.Seconds(), peer.cutOff}, true
}

// disagreement reports each answer of ours that a peer contradicts.
func (r row) disagreement() error {
	var faults []error
	for _, peer := range r.peers {
		for _, name := range slices.Sorted(maps.Keys(r.ours.answers)) {
			ours := r.ours.answers[name]
			if theirs, ok := peer.answers[name]; ok && peer.finished() && !theirs.agrees(ours) {
				faults = append(faults, fmt.Errorf("%s: %s is %v for certify and %v for %s", r.name, name, ours, theirs, peer.engine))
			}
		}
	}
	return errors.Join(faults...)
}

// check reports everything that went wrong in the row.
func (r row) check() error {
	faults := []error{r.disagreement()}
	if r.ours.cutOff {
		faults = append(faults, fmt.Errorf("%s: certify did not finish in %v", r.name, r.ours.elapsed))
	}
	for _, m := range append([]measurement{r.ours}, r.peers...) {
		if m.err != nil {
			faults = append(faults, fmt.Errorf("%s: %s: %w", r.name, m.engine, m.err))
		}
	}
	return errors.Join(faults...)
}

// summary gives the geometric mean of the ratios, and names the cases that it leaves out and those that certify loses.
func summary(rows []row) string {
	var mean ratio
	var slower, left []string
	for _, r := range rows {
		q, ok := r.ratio()
		if !ok {
			left = append(left, r.name)
			continue
		}
		mean = ratio{mean.value + math.Log(q.value), mean.atLeast || q.atLeast}
		if q.value < 1 {
			slower = append(slower, r.name)
		}
	}
	counted := len(rows) - len(left)
	if counted == 0 {
		return "No case has a ratio."
	}
	mean.value = math.Exp(mean.value / float64(counted))
	text := fmt.Sprintf("Geometric mean against the faster peer, over %d of %d cases: %v.", counted, len(rows), mean)
	if len(slower) > 0 {
		text += " Slower on: " + strings.Join(slower, ", ") + "."
	}
	if len(left) > 0 {
		text += " No ratio for: " + strings.Join(left, ", ") + "."
	}
	return text
}
