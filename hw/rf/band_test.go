package rf

import "testing"

func TestDownlinkMHz(t *testing.T) {
	// Middle channels from TS 36.508 clause 4.3.1.1, an edge, and a TDD channel.
	for n, want := range map[EARFCN]float64{300: 2140, 1575: 1842.5, 3100: 2655, 5230: 751, 6300: 806, 3449: 2689.9, 38000: 0} {
		if got := n.DownlinkMHz(); got != want {
			t.Errorf("EARFCN %d is at %v MHz, want %v", n, got, want)
		}
	}
}
