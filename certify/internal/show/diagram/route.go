package diagram

import (
	"context"
	"math"
	"math/cmplx"
	"strings"
)

const (
	lineHeight  = 16.0 // of a label
	startLength = 30.0 // of the arrow that marks the start

	// collision is the cost of a label that lies on a state or on another label. No sum of other costs reaches it.
	collision = 1e9
)

// A route is the course of an arrow and the place of its label.
type route struct {
	curve  curve
	points []point
	bounds box // around the points
	label  box
}

// A router lays arrows one at a time, clear of the states and of the arrows before them.
type router struct {
	centres []point
	routes  []route
	ports   []point // where arrows meet states
}

// routeArrows reports whether every label found a free place. It gives up at the first that does not, or if ctx ends.
func routeArrows(ctx context.Context, g *Graph, centres []point) (routes []route, fits bool) {
	r := router{centres: centres, routes: make([]route, len(g.arrows)), ports: []point{-radius}}
	joined := map[[2]int]bool{}
	for _, a := range g.arrows {
		joined[[2]int{a.from, a.to}] = true
	}
	for i, a := range g.arrows {
		if a.from != a.to && ctx.Err() == nil {
			r.choose(i, a, arcs(centres[a.from], centres[a.to], joined[[2]int{a.to, a.from}]))
		}
	}
	for i, a := range g.arrows {
		if a.from == a.to && (ctx.Err() != nil || r.choose(i, a, loops(centres[a.from])) >= collision) {
			return r.routes, false
		}
	}
	for i, a := range g.arrows {
		if a.from != a.to && (ctx.Err() != nil || r.placeLabel(i, a) >= collision) {
			return r.routes, false
		}
	}
	return r.routes, true
}

// arcs lists curves between two states, the straightest first.
// When an arrow comes back too, both keep to their left.
func arcs(from, to point, twoWay bool) []curve {
	bends := []float64{0, 18, -18, 36, -36, 56, -56, 80, -80}
	if twoWay {
		bends = []float64{18, 30, 44, 60, 80}
	}
	curves := make([]curve, len(bends))
	for i, bend := range bends {
		aside := scale(unit(to-from)*-1i, bend)
		a, b := from+(to-from)/3+aside, to-(to-from)/3+aside
		curves[i] = curve{from + scale(unit(a-from), radius), a, b, to + scale(unit(b-to), radius)}
	}
	return curves
}

// loops lists loops around a state, the upward one first.
func loops(centre point) []curve {
	var curves []curve
	for _, hour := range []float64{0, 6, 1, 11, 5, 7, 2, 10, 4, 8, 3, 9} {
		angle := (hour - 3) * math.Pi / 6
		curves = append(curves, curve{
			centre + cmplx.Rect(radius, angle-0.4), centre + cmplx.Rect(3.1*radius, angle-0.5),
			centre + cmplx.Rect(3.1*radius, angle+0.5), centre + cmplx.Rect(radius, angle+0.4),
		})
	}
	return curves
}

// choose gives arrow i the least crowded of the curves, preferring the earlier ones, and returns its cost.
func (r *router) choose(i int, a arrow, curves []curve) float64 {
	var best route
	least := math.Inf(1)
	for rank, c := range curves {
		candidate := route{curve: c, points: c.samples()}
		if a.from == a.to {
			candidate.label = r.loopLabel(a, c)
		}
		cost := 0.25*float64(rank) + r.crowding(a, candidate)
		if cost < least {
			best, least = candidate, cost
		}
	}
	best.bounds = box{best.curve[0], best.curve[0]}
	for _, p := range best.points {
		best.bounds = best.bounds.union(box{p, p})
	}
	r.routes[i] = best
	r.ports = append(r.ports, best.curve[0], best.curve[3])
	return least
}

func (r *router) crowding(a arrow, candidate route) float64 {
	cost := 0.0
	for q, centre := range r.centres {
		if q == a.from || q == a.to {
			continue
		}
		for _, p := range candidate.points {
			cost += 0.3 * max(0, radius+12-length(p-centre))
		}
	}
	for _, port := range r.ports {
		cost += 0.15 * (max(0, 8-length(port-candidate.curve[0])) + max(0, 9-length(port-candidate.curve[3])))
	}
	if a.from == a.to {
		room := boxAround(candidate.curve.at(0.5), complex(2*radius, 2*radius))
		cost += r.covered(room, -1) + r.hiding(candidate.label, -1)
		if room.union(candidate.label).overlaps(startMark()) {
			cost += 10
		}
	}
	return cost
}

// covered counts the pieces of arrows, other than arrow i, that may lie in b.
func (r *router) covered(b box, i int) float64 {
	count, b := 0.0, b.grown(3)
	for j := range r.routes {
		other := &r.routes[j]
		if j == i || !b.overlaps(other.bounds) {
			continue
		}
		for k := 1; k < len(other.points); k++ {
			if p, q := other.points[k-1], other.points[k]; b.overlaps(box{p, p}.union(box{q, q})) {
				count++
			}
		}
	}
	return count
}

// labelSize allows for DejaVu Sans and Verdana, the widest of the usual sans-serif fonts.
func (a arrow) labelSize() point {
	lines, width := a.lines(), 0.0
	for _, line := range lines {
		narrow := strings.Count(line, ",") + strings.Count(line, ".")
		width = max(width, 9*float64(len(line))-3.8*float64(narrow)-2.6*float64(2*strings.Count(line, "[")))
	}
	return complex(width+4, lineHeight*float64(len(lines)))
}

// loopLabel returns the place just beyond a loop.
func (r *router) loopLabel(a arrow, c curve) box {
	out, size := unit(c.at(0.5)-r.centres[a.from]), a.labelSize()
	return boxAround(c.at(0.5)+complex(real(out)*(real(size)/2+3), imag(out)*(imag(size)/2+3)), size)
}

// hiding is the cost of a label for arrow i: a collision, or else the lines that it would lie on.
func (r *router) hiding(label box, i int) float64 {
	room := label.grown(2)
	for j := range r.routes {
		if room.overlaps(r.routes[j].label) {
			return collision
		}
	}
	for _, centre := range r.centres {
		if label.distance(centre) < radius+headLength {
			return collision
		}
	}
	if room.overlaps(startMark()) {
		return collision
	}
	return r.covered(label, i)
}

// placeLabel puts the label of arrow i on the arrow where it hides least, near the middle if it can, and returns the cost.
func (r *router) placeLabel(i int, a arrow) float64 {
	const middle, step, steps = 0.45, 0.025, 16
	var best box
	size, least := a.labelSize(), math.Inf(1)
	for k := -steps; k <= steps; k++ {
		label := boxAround(r.routes[i].curve.at(middle+step*float64(k)), size)
		if cost := r.hiding(label, i) + 2*step*math.Abs(float64(k)); cost < least {
			best, least = label, cost
		}
	}
	r.routes[i].label = best
	return least
}

func stateBox(centre point) box { return boxAround(centre, complex(2*radius, 2*radius)) }

// startMark is the room of the arrow that points at the start state.
func startMark() box { return box{complex(-radius-startLength, -4), complex(-radius, 4)} }
