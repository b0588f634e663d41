package simulate

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
)

// maxWeight keeps the sum of a mix's weights finite.
const maxWeight = 1e12

// Mix is values and how common each is. It is written "tank:1,damage:3".
type Mix []Share

// Share is one value of a mix. Its weight counts only against the others'.
type Share struct {
	Value  string
	Weight float64
}

// UnmarshalText reads a mix. A value given without a weight has a weight of 1.
func (m *Mix) UnmarshalText(text []byte) error {
	var mix Mix
	for item := range strings.SplitSeq(string(text), ",") {
		share := Share{Value: strings.TrimSpace(item), Weight: 1}
		if colon := strings.LastIndex(share.Value, ":"); colon >= 0 {
			weight, err := strconv.ParseFloat(strings.TrimSpace(share.Value[colon+1:]), 64)
			if err != nil || !(weight > 0 && weight <= maxWeight) {
				return fmt.Errorf("the weight in %q must be a number above 0 and at most %g", item, maxWeight)
			}
			share = Share{strings.TrimSpace(share.Value[:colon]), weight}
		}
		if share.Value == "" {
			return fmt.Errorf("%q has an empty value; write a mix as VALUE:WEIGHT,VALUE:WEIGHT", text)
		}
		mix = append(mix, share)
	}
	*m = mix
	return nil
}

// MarshalText writes the mix as UnmarshalText reads it.
func (m Mix) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

func (m Mix) String() string {
	// A lone weight means nothing, but keeps a colon in the value from being read as one.
	if len(m) == 1 && !strings.Contains(m[0].Value, ":") {
		return m[0].Value
	}
	items := make([]string, len(m))
	for i, share := range m {
		items[i] = fmt.Sprintf("%s:%g", share.Value, share.Weight)
	}
	return strings.Join(items, ",")
}

func (m Mix) total() (weight float64) {
	for _, share := range m {
		weight += share.Weight
	}
	return weight
}

// pick returns the index of a share, chosen by weight.
func (m Mix) pick(random *rand.Rand) int {
	left := random.Float64() * m.total()
	for i, share := range m {
		if left -= share.Weight; left < 0 {
			return i
		}
	}
	return len(m) - 1
}

func (m Mix) draw(random *rand.Rand) string { return m[m.pick(random)].Value }
