package results

import "strconv"

// Tour is Trip for stops that have been put in order. JSON tells that order, by the
// stops' places from 0, and whether it is known to be the best.
func (w *Writer) Tour(total *Row, legs []Row, order []int, exact bool) error {
	if w.Format != JSON {
		return w.Trip(total, legs)
	}
	line := append(w.openObject(w.line[:0], total), `,"order":`...)
	line = appendArray(line, order, func(dst []byte, stop int) []byte { return strconv.AppendInt(dst, int64(stop), 10) })
	line = strconv.AppendBool(append(line, `,"exact":`...), exact)
	return w.write(w.appendLegs(line, legs))
}
