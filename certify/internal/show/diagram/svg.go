package diagram

import (
	"context"
	"errors"
	"fmt"
	"html"
	"math"
	"strings"
)

const headLength = 9.0

// SVG lays the graph out and draws it. It fails if ctx ends, or if no layout keeps the labels apart.
func (g *Graph) SVG(ctx context.Context) (string, error) {
	centres, routes, err := g.layOut(ctx)
	if err != nil {
		return "", err
	}
	frame := frame(centres, routes)
	size := frame.high - frame.low

	var b strings.Builder
	fmt.Fprintf(&b, `<svg xmlns="http://www.w3.org/2000/svg" role="img" viewBox="%s %s" width="%.0f" height="%.0f" `+
		`font-family="sans-serif" font-size="14" text-anchor="middle" fill="currentColor">`+"\n<title>",
		coordinates(frame.low), coordinates(size), real(size), imag(size))
	b.WriteString(html.EscapeString(g.title))
	b.WriteString("</title>\n")
	start := scale(-1, radius+startLength)
	writeArrow(&b, curve{start, start, start, -radius})
	for _, r := range routes {
		writeArrow(&b, r.curve)
	}
	for i, r := range routes {
		writeLabel(&b, g.arrows[i].lines(), r.label)
	}
	for q, s := range g.states {
		writeState(&b, s, centres[q])
	}
	b.WriteString("</svg>\n")
	return b.String(), nil
}

// layOut returns the centres of the states and the routes of the arrows, with each label clear of the states and the other labels.
func (g *Graph) layOut(ctx context.Context) ([]point, []route, error) {
	const spread, attempts = 1.2, 16
	centres, zoom := place(ctx, g), g.zoom()
	for range attempts {
		for q := range centres {
			centres[q] = scale(centres[q], zoom)
		}
		if routes, fits := routeArrows(ctx, g, centres); fits || ctx.Err() != nil {
			return centres, routes, ctx.Err()
		}
		zoom = spread
	}
	return nil, nil, errors.New("the labels are too many to draw apart")
}

// zoom returns how far to spread the states at first: more where each has many arrows, or the labels are long.
func (g *Graph) zoom() float64 {
	ink := 0
	for _, a := range g.arrows {
		if a.from != a.to {
			ink += 2 + len(a.lines()[0])
		}
	}
	return min(3, max(1, math.Sqrt(float64(ink)/float64(14*len(g.states)))))
}

// frame returns a box around everything, with a margin.
func frame(centres []point, routes []route) box {
	all := startMark()
	for _, centre := range centres {
		all = all.union(stateBox(centre))
	}
	for _, r := range routes {
		all = all.union(r.label).union(r.bounds)
	}
	return all.grown(8)
}

func coordinates(p point) string { return fmt.Sprintf("%.1f %.1f", real(p), imag(p)) }

func writeArrow(b *strings.Builder, c curve) {
	tip, direction := c[3], unit(c[3]-c[2])
	base, aside := tip-scale(direction, headLength), scale(direction*1i, headLength/3)
	fmt.Fprintf(b, `<path d="M%sC%s %s %s" fill="none" stroke="currentColor" stroke-opacity=".6"/><path d="M%sL%s %sZ"/>`+"\n",
		coordinates(c[0]), coordinates(c[1]), coordinates(c[2]), coordinates(base),
		coordinates(tip), coordinates(base+aside), coordinates(base-aside))
}

// writeLabel gives the text a halo in the colour of the page, so that it interrupts its arrow.
func writeLabel(b *strings.Builder, lines []string, room box) {
	for i, line := range lines {
		fmt.Fprintf(b, `<text x="%.1f" y="%.1f" stroke="Canvas" stroke-width="6" stroke-linejoin="round" paint-order="stroke">%s</text>`+"\n",
			real(room.low+room.high)/2, imag(room.low)+lineHeight*float64(i+1)-3, line)
	}
}

func writeState(b *strings.Builder, s state, centre point) {
	fill := "none"
	if s.shade > 0 {
		fill = fmt.Sprintf("hsl(%d,80%%,55%%)", s.hue())
	}
	const circle = `<circle cx="%.0f" cy="%.0f" r="%.0f" fill="%s" fill-opacity=".25" stroke="currentColor"/>`
	fmt.Fprintf(b, circle, real(centre), imag(centre), radius, fill)
	if s.accepting {
		fmt.Fprintf(b, circle, real(centre), imag(centre), radius-4, "none")
	}
	fmt.Fprintf(b, `<text x="%.0f" y="%.0f" font-size="%d">%s</text>`+"\n",
		real(centre), imag(centre)+4, min(14, 62/len(s.label)), s.label)
}
