package skill

import (
	"fmt"
	"iter"
	"maps"
	"slices"
)

const (
	// MaxFeatureBytes is the longest name of a feature.
	MaxFeatureBytes = nameWords * wordBytes
	// maxCoefficients bounds a ladder's features, which are all stored with every commit.
	maxCoefficients = 256

	// A name is kept as whole numbers in base 257, where the digit 0 is padding.
	// Six digits are the most that a float64 holds exactly.
	nameWords, wordBytes, nameBase = 8, 6, 257
	recordWords                    = nameWords + 2
)

// coefficient is the belief about what one unit of a feature is worth.
type coefficient struct{ mean, variance float64 }

var unknownFeature = coefficient{0, 1}

// coefficients is a Learnt read as records: a feature's name, then its mean and variance.
type coefficients Learnt

func (cs coefficients) get(name string) (coefficient, bool) {
	if figures := cs.find(name); figures != nil {
		return coefficient{figures[0], figures[1]}, true
	}
	return coefficient{}, false
}

func (cs *coefficients) set(name string, c coefficient) error {
	if figures := cs.find(name); figures != nil {
		figures[0], figures[1] = c.mean, c.variance
		return nil
	}
	if len(*cs) >= maxCoefficients*recordWords {
		return fmt.Errorf("feature %q is one too many: a ladder learns at most %d", name, maxCoefficients)
	}
	packed := packName(name)
	*cs = append(append(*cs, packed[:]...), c.mean, c.variance)
	return nil
}

func (cs coefficients) find(name string) (figures []float64) {
	packed := packName(name)
	for record := range slices.Chunk(cs, recordWords) {
		if [nameWords]float64(record) == packed {
			return record[nameWords:]
		}
	}
	return nil
}

func (cs coefficients) all() iter.Seq2[string, coefficient] {
	return func(yield func(string, coefficient) bool) {
		for record := range slices.Chunk(cs, recordWords) {
			if !yield(unpackName(record[:nameWords]), coefficient{record[nameWords], record[nameWords+1]}) {
				return
			}
		}
	}
}

func packName(name string) (words [nameWords]float64) {
	for i := len(name) - 1; i >= 0; i-- {
		words[i/wordBytes] = words[i/wordBytes]*nameBase + float64(name[i]) + 1
	}
	return words
}

func unpackName(words []float64) string {
	var name []byte
	for _, word := range words {
		for digits := int64(word); digits > 0; digits /= nameBase {
			name = append(name, byte(digits%nameBase-1))
		}
	}
	return string(name)
}

// sortedNames fixes an order, so that sums and records come out the same on every replay.
func sortedNames[V any](features map[string]V) []string {
	if len(features) == 0 {
		return nil // without allocating
	}
	return slices.Sorted(maps.Keys(features))
}
