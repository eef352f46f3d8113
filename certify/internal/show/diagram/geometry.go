package diagram

import "math"

// A point is a position or a vector in pixels: x is the real part and y, downwards, the imaginary.
type point = complex128

func dot(a, b point) float64   { return real(a)*real(b) + imag(a)*imag(b) }
func cross(a, b point) float64 { return real(a)*imag(b) - imag(a)*real(b) }
func length(a point) float64   { return math.Sqrt(dot(a, a)) }

func scale(a point, k float64) point { return complex(real(a)*k, imag(a)*k) }
func unit(a point) point             { return scale(a, 1/length(a)) }

// crosses reports whether the segments ab and cd meet away from their ends.
func crosses(a, b, c, d point) bool {
	return cross(b-a, c-a)*cross(b-a, d-a) < 0 && cross(d-c, a-c)*cross(d-c, b-c) < 0
}

// distance returns how far p is from the segment ab.
func distance(p, a, b point) float64 {
	t := min(1, max(0, dot(p-a, b-a)/dot(b-a, b-a)))
	return length(p - a - scale(b-a, t))
}

// A curve is a cubic Bézier curve.
type curve [4]point

func (c curve) at(t float64) point {
	s := 1 - t
	return scale(c[0], s*s*s) + scale(c[1], 3*s*s*t) + scale(c[2], 3*s*t*t) + scale(c[3], t*t*t)
}

// samples returns points along the curve, close enough to stand for it.
func (c curve) samples() []point {
	n := max(10, min(40, int(length(c[3]-c[0])/10)))
	points := make([]point, n+1)
	for i := range points {
		points[i] = c.at(float64(i) / float64(n))
	}
	return points
}

// A box is an upright rectangle.
type box struct{ low, high point }

func boxAround(centre, size point) box { return box{centre - size/2, centre + size/2} }

func (b box) overlaps(c box) bool {
	return real(b.low) < real(c.high) && real(c.low) < real(b.high) &&
		imag(b.low) < imag(c.high) && imag(c.low) < imag(b.high)
}

func (b box) union(c box) box {
	return box{
		complex(min(real(b.low), real(c.low)), min(imag(b.low), imag(c.low))),
		complex(max(real(b.high), real(c.high)), max(imag(b.high), imag(c.high))),
	}
}

func (b box) grown(margin float64) box {
	return box{b.low - complex(margin, margin), b.high + complex(margin, margin)}
}

// distance returns how far p is from the box.
func (b box) distance(p point) float64 {
	return length(complex(max(real(b.low-p), real(p-b.high), 0), max(imag(b.low-p), imag(p-b.high), 0)))
}
