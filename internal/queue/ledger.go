package queue

import "context"

// ledger is the records of one kind that a draft has read, and which of them it has changed.
type ledger[V any] struct {
	records map[string]V
	changed map[string]bool
	order   []string // of first change
}

func newLedger[V any]() ledger[V] {
	return ledger[V]{records: make(map[string]V), changed: make(map[string]bool)}
}

// read fetches those of ids that it does not have yet, and returns them.
func (l *ledger[V]) read(ctx context.Context, fetch func(context.Context, ...string) ([]V, error), ids []string) ([]V, error) {
	var missing []string
	for _, id := range ids {
		if _, ok := l.records[id]; !ok {
			l.records[id] = *new(V)
			missing = append(missing, id)
		}
	}
	records, err := fetch(ctx, missing...)
	for i, r := range records {
		l.records[missing[i]] = r
	}
	return records, err
}

func (l *ledger[V]) get(id string) V { return l.records[id] }

func (l *ledger[V]) put(id string, r V) {
	l.records[id] = r
	if !l.changed[id] {
		l.changed[id] = true
		l.order = append(l.order, id)
	}
}

func (l *ledger[V]) changes(yield func(string, V) bool) {
	for _, id := range l.order {
		if !yield(id, l.records[id]) {
			return
		}
	}
}
