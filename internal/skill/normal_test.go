package skill

import "testing"

func TestEvidenceInTheTails(t *testing.T) {
	v, w := evidence(-40, 0, false)
	near(t, "v of a win", v, 40.0249688472, 1e-9)
	near(t, "w of a win", w, 0.999377331621, 1e-11)
	v, w = evidence(100, 0.1, true)
	near(t, "v of a tie", v, -99.9100080046, 1e-9)
	near(t, "w of a tie", w, 0.999899859972, 1e-11)
}

func TestEvidenceIsSmoothWhereItsFormulaChanges(t *testing.T) {
	for _, c := range []struct {
		name         string
		lead, margin float64
		tied         bool
	}{
		{"upset", 0.5 - farTail, 0.5, false},
		{"unlikely tie", farTail + 0.5, 0.5, true},
		{"narrow margin", 2, 5e-4, true},
	} {
		v1, w1 := evidence(c.lead-1e-11, c.margin, c.tied)
		v2, w2 := evidence(c.lead+1e-11, c.margin, c.tied)
		near(t, c.name+": v", v1, v2, 1e-9)
		near(t, c.name+": w", w1, w2, 1e-9)
	}
}
