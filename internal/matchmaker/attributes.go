package matchmaker

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// AttributeKind is how tickets' values of an attribute are compared.
type AttributeKind int

const (
	// Same wants equal values. A missing one is "".
	Same AttributeKind = iota
	// Shared wants comma-separated lists with a member common to all. A missing or
	// empty list accepts anything.
	Shared
	// Near wants numbers whose highest less lowest is within the rule's Distance at
	// the longest wait. A ticket without a number is unconstrained.
	Near
)

// AttributeRule makes the tickets of a match agree on one attribute.
type AttributeRule struct {
	Name     string
	Kind     AttributeKind
	Distance Schedule
	// Lapse, if not 0, is the wait after which a ticket stops insisting. The rule
	// holds for a match unless all its tickets have stopped.
	Lapse time.Duration
}

func (r *AttributeRule) lapsed(waited time.Duration) bool { return r.Lapse > 0 && waited >= r.Lapse }

// stance is what some tickets will accept under one rule.
type stance struct {
	choosy    bool     // only the values will do
	values    []string // those that all accept
	low, high float64  // the range of their numbers; upside down if there is none
}

func (r *AttributeRule) stance(value string) stance {
	s := stance{low: math.Inf(1), high: math.Inf(-1)}
	switch r.Kind {
	case Same:
		s.values = []string{value}
	case Shared:
		for item := range strings.SplitSeq(value, ",") {
			if item = strings.TrimSpace(item); item != "" {
				s.values = append(s.values, item)
			}
		}
	case Near:
		if number, ok := finite(value); ok {
			s.low, s.high = number, number
		}
	}
	s.choosy = len(s.values) > 0
	return s
}

func finite(value string) (float64, bool) {
	number, err := strconv.ParseFloat(strings.TrimSpace(value), 64)
	return number, err == nil && !math.IsNaN(number) && !math.IsInf(number, 0)
}

func (s *stance) accepts(value string) bool { return !s.choosy || slices.Contains(s.values, value) }

func (s *stance) refuses(value string) bool { return !s.accepts(value) }

// meets reports whether both stances can be satisfied at once.
func (s *stance) meets(other *stance, distance float64) bool {
	if !s.choosy {
		s, other = other, s
	}
	if s.choosy {
		return slices.ContainsFunc(s.values, other.accepts)
	}
	return max(s.high, other.high)-min(s.low, other.low) <= distance+tolerance
}

// accord is what some tickets will accept under all of a queue's attribute rules.
type accord struct {
	stances []stance  // by rule
	latest  time.Time // when the last of them began to wait
}

func (r *Rules) accordOf(t *Ticket) accord {
	a := accord{make([]stance, len(r.Attributes)), t.Since}
	for i := range r.Attributes {
		rule := &r.Attributes[i]
		a.stances[i] = rule.stance(t.Attributes[rule.Name])
	}
	return a
}

// with returns the accord of both groups together.
func (a accord) with(b accord) accord {
	if b.latest.After(a.latest) {
		a.latest = b.latest
	}
	a.stances = slices.Clone(a.stances)
	for i := range a.stances {
		s, other := &a.stances[i], &b.stances[i]
		s.low, s.high = min(s.low, other.low), max(s.high, other.high)
		if !s.choosy {
			s.choosy, s.values = other.choosy, other.values
		} else if slices.ContainsFunc(s.values, other.refuses) {
			s.values = slices.DeleteFunc(slices.Clone(s.values), other.refuses)
		}
	}
	return a
}

// accordAmong returns the accord of all the members, longest wait's preferences first.
func accordAmong(members []*entry) accord {
	a := slices.MinFunc(members, byWait).accord
	for _, e := range members {
		a = a.with(e.accord)
	}
	return a
}

// discord returns the first attribute rule that keeps two groups out of a match whose
// longest wait is as given, or nil.
func (r *Rules) discord(a, b *accord, waited time.Duration, now time.Time) *AttributeRule {
	for i := range r.Attributes {
		rule := &r.Attributes[i]
		if !a.stances[i].meets(&b.stances[i], rule.Distance.After(waited)) &&
			!rule.lapsed(min(now.Sub(a.latest), now.Sub(b.latest))) {
			return rule
		}
	}
	return nil
}

// agreed returns the value that the members settle on under each rule that has one.
func (r *Rules) agreed(members []*entry) map[string]string {
	if len(r.Attributes) == 0 {
		return nil
	}
	values := map[string]string{}
	for i, common := range accordAmong(members).stances {
		if len(common.values) == 0 {
			continue
		}
		rank := func(value string) (total int) {
			for _, e := range members {
				total += max(slices.Index(e.accord.stances[i].values, value), 0)
			}
			return total
		}
		if value := slices.MinFunc(common.values, func(a, b string) int { return rank(a) - rank(b) }); value != "" {
			values[r.Attributes[i].Name] = value
		}
	}
	return values
}
