package rigapi

// Past is an attempt that a resumed run has already made.
type Past struct {
	ID      string
	Round   int
	Retried bool
}
