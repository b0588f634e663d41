package cache

import (
	"context"
	"slices"
	"strings"
)

// SearchStep is about how many players one step of a search looks at. Redis takes a millisecond over it.
const SearchStep = 2000

// Search takes one step of a walk through the ladder's players, from cursor 0 until next is 0 again.
// It returns, in order, the ids that contain text, with A to Z in either case.
func (l *Ladder) Search(ctx context.Context, text string, cursor uint64) (ids []string, next uint64, err error) {
	pairs, next, err := l.conn.HScan(ctx, l.keys.players(), cursor, containing(text), SearchStep).Result()
	for pair := range slices.Chunk(pairs, 2) {
		ids = append(ids, pair[0])
	}
	slices.Sort(ids)
	return ids, next, l.unlessReplaced(ctx, unavailable(err))
}

// containing returns a pattern in which nothing of the user's text is special.
// Redis matches bytes, so other alphabets cannot have their cases folded.
func containing(text string) string {
	pattern := []byte{'*'}
	for _, c := range []byte(text) {
		switch lower := c | 0x20; {
		case 'a' <= lower && lower <= 'z':
			pattern = append(pattern, '[', lower, lower-0x20, ']')
		case strings.IndexByte(`*?[]\`, c) >= 0:
			pattern = append(pattern, '\\', c)
		default:
			pattern = append(pattern, c)
		}
	}
	return string(append(pattern, '*'))
}
