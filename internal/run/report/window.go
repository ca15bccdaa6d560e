package report

// window keeps the start and the end of a stream.
type window[T any] struct {
	head, tail []T
	dropped    int
}

// add keeps up to size items at each end, and returns the one that no longer fits, if any.
func (w *window[T]) add(item T, size int) (lost T, ok bool) {
	if len(w.head) < size {
		w.head = append(w.head, item)
		return lost, false
	}
	if w.tail = append(w.tail, item); len(w.tail) <= size {
		return lost, false
	}
	lost, w.tail = w.tail[0], w.tail[1:]
	w.dropped++
	return lost, true
}

// list keeps the start of one.
type list[T any] struct {
	Items []T
	More  int
}

func (l *list[T]) add(item T, size int) {
	if len(l.Items) < size {
		l.Items = append(l.Items, item)
	} else {
		l.More++
	}
}

// maxItems limits the lists that are short in any sound run.
const maxItems = 50

func listOf[T any](items []T) list[T] {
	n := min(len(items), maxItems)
	return list[T]{items[:n], len(items) - n}
}
